/* Named segments of memory. A shared store lives in /dev/shm, under a prefix that is unique to a
 * user and a run-time folder; a private one serves the offline commands within one process.
 *
 * A segment appears under its name only when it is complete, and its pages are reserved when it is
 * made, so that a full /dev/shm is an error and never a SIGBUS. Removing a name leaves existing
 * mappings intact. Any thread may call these functions; none is real-time safe. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* How a message says it. By these words the loader tells a full machine from a bad file. */
#define SHM_NO_ROOM "no room in shared memory"

struct shm_store;

/* What a segment holds. Raise `version` whenever the layout changes. */
struct shm_format {
	uint32_t magic;
	uint32_t version;
};

/* A counted reference to a mapping. `data` follows the header and is aligned to 64 bytes. */
struct shm_segment {
	void *data;
	size_t size;
	struct shm_format format;
	int fd; /* open only until it is published */
	uint64_t inode;
};

enum shm_access {
	SHM_READ,
	SHM_READ_RESIDENT, /* every page is mapped, and locked if limits allow: for the audio thread
			    */
	SHM_WRITE, /* resident too; for a writer that takes its segment back after a restart */
};

struct shm_store *shm_store_create_shared(const char *runtime_folder);
struct shm_store *shm_store_create_private(void);
void shm_store_destroy(struct shm_store *store);

/* Makes a zeroed, writable segment that has no name yet. Returns 0 or a negative errno. */
int shm_store_allocate(struct shm_store *store, const struct shm_format *format, size_t size,
		       struct shm_segment **segment);

/* Names it, replacing any segment of that name. The caller keeps its reference. */
int shm_store_publish(struct shm_store *store, struct shm_segment *segment, const char *name);

/* Returns -ENOENT if there is none, and -EPROTO if it has another format, version or owner.
 * With a NULL `format`, whoever reads the data checks it with shm_segment_is(). */
int shm_store_open(struct shm_store *store, const char *name, const struct shm_format *format,
		   enum shm_access access, struct shm_segment **segment);

/* Whether `name` still stands for this very segment. */
bool shm_store_holds(struct shm_store *store, const char *name, const struct shm_segment *segment);

/* Removes the names that start with `prefix` and are not keys of `keep`, which may be NULL. */
void shm_store_sweep(struct shm_store *store, const char *prefix, GHashTable *keep);

bool shm_segment_is(const struct shm_segment *segment, const struct shm_format *format);
struct shm_segment *shm_segment_ref(struct shm_segment *segment);
void shm_segment_unref(struct shm_segment *segment);
