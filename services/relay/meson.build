programs += {'tactus-relay': [files('main.c'), [ipc]]}
