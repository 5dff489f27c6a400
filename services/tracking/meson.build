tracking_deps = [ipc, dependency('liblo', include_type: 'system')]
tracking_lib = static_library(
  'tracking',
  files(
    'allow.c',
    'assembler.c',
    'fiducials.c',
    'fingers.c',
    'intake.c',
    'markers.c',
    'memory.c',
    'osc.c',
    'source.c',
    'steady.c',
    'surface.c',
    'tuio.c',
    'udp.c',
  ),
  dependencies: tracking_deps,
)
tracking = declare_dependency(link_with: tracking_lib, dependencies: tracking_deps)

programs += {'tactus-tracking': [files('main.c', 'memory_file.c', 'report.c', 'service.c'), [tracking]]}
unit_deps += tracking
