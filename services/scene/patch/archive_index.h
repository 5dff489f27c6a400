/* An open archive whose directory has been checked: every name stays within one folder, and the
 * sizes that it states are within the limits. Nothing has been inflated yet. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <zip.h>

struct archive_entry {
	char *name; /* relative, with slashes, and without "." or ".." */
	uint64_t index;
	uint64_t size;
	uint32_t crc;
};

struct archive_index {
	const char *path;
	zip_t *zip;
	struct archive_entry patch;
	GArray *files; /* of struct archive_entry: the others, named from the patch's folder */
	GPtrArray *warnings;
};

/* archive_index_finish() follows, whatever the result. */
bool archive_index_open(struct archive_index *index, const char *path, GError **error);
void archive_index_finish(struct archive_index *index);

/* The same for archives of the same files, however they were packed. The caller frees it. */
char *archive_index_digest(const struct archive_index *index);

void archive_index_warn(struct archive_index *index, const char *name, const char *problem);
