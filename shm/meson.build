shm_lib = static_library(
  'shm',
  files(
    'bank.c',
    'latest.c',
    'ring.c',
    'sample.c',
    'store.c',
    'take.c',
    'telemetry.c',
  ),
  dependencies: base,
)
shm = declare_dependency(link_with: shm_lib, dependencies: base)
