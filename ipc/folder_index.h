/* Remembers what folders hold, so that thousands of names can be sought without reading the disk
 * for each. It notices changes by itself. An index belongs to one thread. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define FOLDER_INDEX_MAX_DEPTH 24

struct folder_index;

struct folder_entry {
	const char *path; /* from the folder that was asked about */
	const char *folded; /* that path through name_fold() */
	const struct folder_entry *next; /* another of the same folded base name */
};

struct folder_index *folder_index_create(void);
void folder_index_destroy(struct folder_index *index);

/* Both return the entries of one folded base name, valid until the next call, or NULL. */

/* The files and folders directly in `folder`. */
const struct folder_entry *folder_index_within(struct folder_index *index, const char *folder,
					       const char *folded_name);

/* The files at any depth below `folder`, among its `limit` shallowest entries. Links are followed,
 * each folder is entered once, and hidden folders are passed over. */
const struct folder_entry *folder_index_below(struct folder_index *index, const char *folder,
					      const char *folded_name, size_t limit);

/* One spelling for the names that people take to be the same: letter case, the encoding of accents
 * and spaces at the ends make no difference. The caller frees it. */
char *name_fold(const char *name);
