programs += {'tactus-library': [files('main.c', 'shelf.c'), [ipc]]}
