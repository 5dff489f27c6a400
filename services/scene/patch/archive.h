/* The .rtz format: a zip of a patch and its files. */
#pragma once

#include "model/scene.h"

#define ARCHIVE_MAX_ENTRIES 65535
#define ARCHIVE_MAX_BYTES ((uint64_t)32 << 30)
/* Unpacked, an archive may take this much room and a multiple of its own size. */
#define ARCHIVE_FREE_BYTES ((uint64_t)512 << 20)
#define ARCHIVE_MAX_RATIO 100

/* By its first bytes, whatever its name. */
bool archive_is_zip(const char *path);

/* Unpacks the files to a folder on the shelf, which becomes the scene's. It is not connected yet.
 */
struct scene *archive_read(const char *path, GError **error);

struct archive_file {
	char *entry; /* its name within the archive */
	char *source;
};

/* Writes the patch's text under `patch_entry`, and `files`, an array of struct archive_file. */
bool archive_write(const char *path, const char *patch_entry, GBytes *patch, const GArray *files,
		   GError **error);
