#include "shm/latest.h"

#include <errno.h>
#include <string.h>

#define READ_ATTEMPTS 8

void shm_latest_write(struct shm_latest *latest, void *copies, const void *value, size_t size)
{
	uint64_t next = atomic_load_explicit(&latest->version, memory_order_relaxed) + 1;
	/* A reader that sees any of these bytes must also see the version that retired their copy.
	 */
	atomic_thread_fence(memory_order_release);
	memcpy((char *)copies + next % 2 * size, value, size);
	atomic_store_explicit(&latest->version, next, memory_order_release);
}

int shm_latest_read(const struct shm_latest *latest, const void *copies, void *value, size_t size)
{
	for (int attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
		uint64_t version = atomic_load_explicit(&latest->version, memory_order_acquire);
		if (version == 0)
			return -ENODATA;
		memcpy(value, (const char *)copies + version % 2 * size, size);
		atomic_thread_fence(memory_order_acquire);
		if (atomic_load_explicit(&latest->version, memory_order_relaxed) == version)
			return 0;
	}
	return -EAGAIN;
}
