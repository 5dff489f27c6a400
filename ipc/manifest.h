/* The files that one asset consists of, as the library lists them for a loader on another host. */
#pragma once

#include "ipc/pack.h"
#include "ipc/unpack.h"

#define LIBRARY_CHUNK_BYTES ((size_t)4 << 20)
#define MANIFEST_MAX_FILE_BYTES ((int64_t)16 << 30)

struct manifest_file {
	char *name; /* relative to the folder that holds them all */
	char *sha256;
	int64_t size;
};

/* An empty array of struct manifest_file, which owns their texts. The first is the asset's own. */
GArray *manifest_create(void);

void manifest_pack(struct pack *pack, const GArray *manifest);

/* NULL if a name could lead out of its folder, or a hash or a size is not one. */
GArray *manifest_unpack(const msgpack_object *map);

/* Reads a whole file. The caller frees the result. */
char *manifest_hash_file(const char *path, GError **error);
