patch_deps = [
  ipc,
  dependency('libxml-2.0', include_type: 'system'),
  dependency('libzip', include_type: 'system'),
]
patch_lib = static_library(
  'patch',
  files(
    'archive_index.c',
    'archive_read.c',
    'archive_write.c',
    'bundle.c',
    'cargo.c',
    'patch_read.c',
    'patch_write.c',
    'patch_write_archive.c',
    'patch_write_plain.c',
    'rtp_read.c',
    'rtp_read_children.c',
    'rtp_values.c',
    'rtp_write.c',
    'rtp_write_tangible.c',
    'shelf.c',
    'xml.c',
    'xml_edit.c',
    'xml_screen.c',
  ),
  dependencies: patch_deps,
)
patch = declare_dependency(link_with: patch_lib, dependencies: patch_deps)
