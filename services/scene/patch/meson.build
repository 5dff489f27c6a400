patch_deps = [ipc, dependency('libxml-2.0', include_type: 'system')]
patch_lib = static_library(
  'patch',
  files(
    'patch.c',
    'rtp_read.c',
    'xml.c',
  ),
  dependencies: patch_deps,
)
patch = declare_dependency(link_with: patch_lib, dependencies: patch_deps)
