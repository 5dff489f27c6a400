subdir('bank')

decode_deps = [bank_deps, ipc, shm, sndfile, dependency('rubberband', include_type: 'system')]
decode_lib = static_library(
  'decode',
  files(
    'decode.c',
    'loop.c',
    'seam.c',
    'sound_file.c',
    'stretch.c',
  ),
  bank_sources,
  dependencies: decode_deps,
)
decode = declare_dependency(link_with: decode_lib, dependencies: decode_deps)

programs += {'tactus-loader': [files('browse.c', 'fetch.c', 'fetched.c', 'main.c', 'needs_serve.c', 'worker.c', 'worker_serve.c'), [decode]]}
unit_deps += decode
