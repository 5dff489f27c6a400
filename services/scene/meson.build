subdir('patch')

scene_lib = static_library(
  'scene',
  files(
    'history.c',
    'holds.c',
    'keeper.c',
    'load.c',
    'revert.c',
    'save.c',
    'service.c',
    'state.c',
    'tracked.c',
  ),
  dependencies: patch,
)
scene = declare_dependency(link_with: scene_lib, dependencies: patch)

programs += {'tactus-scene': [files('main.c'), [scene]]}
unit_deps += scene
