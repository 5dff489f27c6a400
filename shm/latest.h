/* The latest value from one writer, for any number of readers, which write nothing.
 * The writer alternates between two copies, so one that dies halfway leaves the last value whole.
 * Zeroed memory is a buffer with no value yet. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

struct shm_latest {
	_Atomic uint64_t version;
};

/* Declares a member that holds the latest `type`. */
#define SHM_LATEST(type) \
	struct { \
		struct shm_latest state; \
		type copies[2]; \
	}

#define shm_latest_store(latest, value) \
	shm_latest_write(&(latest)->state, (latest)->copies, value, sizeof((latest)->copies[0]))
#define shm_latest_load(latest, value) \
	shm_latest_read(&(latest)->state, (latest)->copies, value, sizeof((latest)->copies[0]))

/* Real-time safe; never waits. */
void shm_latest_write(struct shm_latest *latest, void *copies, const void *value, size_t size);

/* Real-time safe. Returns -ENODATA before the first write, and -EAGAIN if the writer overtook
 * every one of a few attempts. */
int shm_latest_read(const struct shm_latest *latest, const void *copies, void *value, size_t size);
