ipc_deps = [
  model,
  cc.find_library('nng'),
  dependency('msgpack-c', 'msgpack', include_type: 'system'),
  dependency('threads'),
]
ipc_lib = static_library(
  'ipc',
  files(
    'actor.c',
    'asset_codec.c',
    'child.c',
    'client.c',
    'control_codec.c',
    'endpoint.c',
    'file.c',
    'inbox.c',
    'log.c',
    'message.c',
    'pack.c',
    'particles_codec.c',
    'paths.c',
    'peer.c',
    'scene_codec.c',
    'scene_mirror.c',
    'settings.c',
    'settings_table.c',
    'text.c',
    'tracking_codec.c',
    'unpack.c',
  ),
  dependencies: ipc_deps,
)
ipc = declare_dependency(link_with: ipc_lib, dependencies: ipc_deps)
