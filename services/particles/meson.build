particles_deps = [ipc, dependency('liblo', include_type: 'system')]
particles_lib = static_library(
  'particles',
  files(
    'field.c',
    'gauge.c',
    'osc_target.c',
    'place.c',
    'pushers.c',
    'stage.c',
  ),
  dependencies: particles_deps,
)
particles = declare_dependency(link_with: particles_lib, dependencies: particles_deps)

programs += {'tactus-particles': [files('main.c'), [particles]]}
unit_deps += particles
