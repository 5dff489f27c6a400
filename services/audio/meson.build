subdir('engine')

playing_lib = static_library(
  'playing',
  files(
    'asset_cache.c',
    'event_words.c',
    'handover.c',
    'ladspa_effect.c',
    'midi.c',
    'player.c',
    'plugins.c',
    'renderer.c',
    'tape.c',
  ),
  dependencies: engine,
)
playing = declare_dependency(link_with: playing_lib, dependencies: [engine, dependency('dl')])

programs += {
  'tactus-audio': [
    files(
      'conductor.c',
      'ensemble.c',
      'main.c',
      'pipewire/filter.c',
      'pipewire/host.c',
      'pipewire/links.c',
      'pipewire/registry.c',
      'realtime.c',
      'scribe.c',
      'taping.c',
    ),
    [playing, ipc, dependency('libpipewire-0.3', include_type: 'system')],
  ],
}
unit_deps += playing
