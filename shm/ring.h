/* A queue of fixed-size records between one writer and one reader.
 * It holds indices, not pointers, so each process may map it anywhere. Each side reaches it through
 * a handle of its own, which keeps the geometry where the other side cannot damage it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct shm_ring_memory;

struct shm_ring {
	struct shm_ring_memory *memory;
	size_t record_size;
	size_t capacity;
};

/* `capacity` is a power of two. Zeroed memory of this size is an empty ring. */
size_t shm_ring_size(size_t record_size, size_t capacity);
void shm_ring_attach(struct shm_ring *ring, void *memory, size_t record_size, size_t capacity);

/* Writer; real-time safe. Returns -EAGAIN when full; the record is then not written. */
int shm_ring_push(const struct shm_ring *ring, const void *record);

/* Reader; real-time safe. Both return -EAGAIN when empty. */
int shm_ring_peek(const struct shm_ring *ring, void *record);
int shm_ring_pop(const struct shm_ring *ring, void *record);

/* Writer; real-time safe. Writes all of the records or, returning -EAGAIN, none. */
int shm_ring_push_many(const struct shm_ring *ring, const void *records, size_t count);

/* Reader: how many records are waiting. */
size_t shm_ring_count(const struct shm_ring *ring);

/* Reader: copies the first `count` records, which must be waiting. They stay until they are
 * skipped, so a reader that dies while it works on them finds them again. */
void shm_ring_peek_many(const struct shm_ring *ring, void *records, size_t count);
void shm_ring_skip(const struct shm_ring *ring, size_t count);
