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

/* How many bytes of `count` records from `first` on lie before the ring wraps. */
static size_t bytes_before_wrap(const struct shm_ring *ring, uint64_t first, size_t count)
{
	size_t room = ring->capacity - (first & (ring->capacity - 1));
	return (count < room ? count : room) * ring->record_size;
}

int shm_ring_push_many(const struct shm_ring *ring, const void *records, size_t count)
{
	uint64_t written = atomic_load_explicit(&ring->memory->written, memory_order_relaxed);
	uint64_t read = atomic_load_explicit(&ring->memory->read, memory_order_acquire);
	if (count > ring->capacity || written - read > ring->capacity - count)
		return -EAGAIN;
	size_t head = bytes_before_wrap(ring, written, count);
	memcpy(slot(ring, written), records, head);
	memcpy(slot(ring, 0), (const char *)records + head, count * ring->record_size - head);
	atomic_store_explicit(&ring->memory->written, written + count, memory_order_release);
	return 0;
}

size_t shm_ring_count(const struct shm_ring *ring)
{
	uint64_t count = atomic_load_explicit(&ring->memory->written, memory_order_acquire) -
			 atomic_load_explicit(&ring->memory->read, memory_order_relaxed);
	return count < ring->capacity ? count : ring->capacity;
}

void shm_ring_peek_many(const struct shm_ring *ring, void *records, size_t count)
{
	uint64_t read = atomic_load_explicit(&ring->memory->read, memory_order_relaxed);
	size_t head = bytes_before_wrap(ring, read, count);
	memcpy(records, slot(ring, read), head);
	memcpy((char *)records + head, slot(ring, 0), count * ring->record_size - head);
}

void shm_ring_skip(const struct shm_ring *ring, size_t count)
{
	atomic_fetch_add_explicit(&ring->memory->read, count, memory_order_release);
}
