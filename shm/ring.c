#include "shm/ring.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>

#define CACHE_LINE 64

/* The counters only rise, and sit on separate cache lines. */
struct shm_ring_memory {
	_Atomic uint64_t written;
	char after_written[CACHE_LINE - sizeof(uint64_t)];
	_Atomic uint64_t read;
	char after_read[CACHE_LINE - sizeof(uint64_t)];
	char records[];
};

size_t shm_ring_size(size_t record_size, size_t capacity)
{
	return sizeof(struct shm_ring_memory) + record_size * capacity;
}

void shm_ring_attach(struct shm_ring *ring, void *memory, size_t record_size, size_t capacity)
{
	*ring = (struct shm_ring){memory, record_size, capacity};
}

static char *slot(const struct shm_ring *ring, uint64_t count)
{
	return ring->memory->records + (count & (ring->capacity - 1)) * ring->record_size;
}

int shm_ring_push(const struct shm_ring *ring, const void *record)
{
	uint64_t written = atomic_load_explicit(&ring->memory->written, memory_order_relaxed);
	uint64_t read = atomic_load_explicit(&ring->memory->read, memory_order_acquire);
	if (written - read >= ring->capacity)
		return -EAGAIN;
	memcpy(slot(ring, written), record, ring->record_size);
	atomic_store_explicit(&ring->memory->written, written + 1, memory_order_release);
	return 0;
}

int shm_ring_peek(const struct shm_ring *ring, void *record)
{
	uint64_t read = atomic_load_explicit(&ring->memory->read, memory_order_relaxed);
	if (read == atomic_load_explicit(&ring->memory->written, memory_order_acquire))
		return -EAGAIN;
	memcpy(record, slot(ring, read), ring->record_size);
	return 0;
}

int shm_ring_pop(const struct shm_ring *ring, void *record)
{
	int result = shm_ring_peek(ring, record);
	if (result == 0) {
		uint64_t read = atomic_load_explicit(&ring->memory->read, memory_order_relaxed);
		atomic_store_explicit(&ring->memory->read, read + 1, memory_order_release);
	}
	return result;
}
