cli_deps = [
  decode,
  patch,
  picture,
  playing,
  yaml,
  cc.find_library('mbedx509'),
  cc.find_library('mbedcrypto'),
  dependency('json-c', include_type: 'system'),
  dependency('libpipewire-0.3', include_type: 'system'),
]
cli_lib = static_library(
  'cli',
  files(
    'authority.c',
    'cli.c',
    'commands/certs.c',
    'commands/commands.c',
    'commands/doctor.c',
    'commands/doctor_files.c',
    'commands/doctor_limits.c',
    'commands/doctor_pipewire.c',
    'commands/doctor_ports.c',
    'commands/inspect.c',
    'commands/load.c',
    'commands/monitor.c',
    'commands/play.c',
    'commands/render.c',
    'commands/restart.c',
    'commands/scene.c',
    'commands/send.c',
    'commands/snapshot.c',
    'commands/status.c',
    'commands/stop.c',
    'config_file.c',
    'json_print.c',
    'offline/events.c',
    'offline/performance.c',
    'offline/sound_writer.c',
    'offline/workbench.c',
    'prometheus.c',
    'scene_print.c',
    '../services/audio/pipewire/registry.c',
    '../services/audio/realtime.c',
  ),
  dependencies: cli_deps,
)
cli = declare_dependency(link_with: cli_lib, dependencies: cli_deps)

programs += {
  'tactus': [files('main.c'), [cli]],
  'tactus-launcher': [
    files(
      'supervisor/main.c',
      'supervisor/notify.c',
      'supervisor/roster.c',
      'supervisor/runtime.c',
      'supervisor/service.c',
    ),
    [ipc, shm, dependency('libsystemd', include_type: 'system')],
  ],
}
unit_deps += cli
