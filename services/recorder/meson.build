recorder_deps = [patch, shm]
recorder_lib = static_library(
  'recorder',
  files(
    'master_file.c',
    'session.c',
    'take_files.c',
  ),
  dependencies: recorder_deps,
)
recorder = declare_dependency(link_with: recorder_lib, dependencies: recorder_deps)

programs += {'tactus-recorder': [files('main.c'), [recorder]]}
unit_deps += recorder
