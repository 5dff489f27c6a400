#include "shm/telemetry.h"

#include <errno.h>

const struct shm_format telemetry_format = {.magic = 0x54544c4d, .version = 2};

static int open_checked(struct shm_store *store, enum shm_access access,
			struct shm_segment **segment)
{
	int result = shm_store_open(store, TELEMETRY_SEGMENT, &telemetry_format, access, segment);
	if (result == 0 && (*segment)->size != sizeof(struct telemetry)) {
		g_clear_pointer(segment, shm_segment_unref);
		return -EPROTO;
	}
	return result;
}

int telemetry_open(struct shm_store *store, struct shm_segment **segment)
{
	return open_checked(store, SHM_READ, segment);
}

int telemetry_claim(struct shm_store *store, struct shm_segment **segment)
{
	if (open_checked(store, SHM_WRITE, segment) == 0)
		return 0;
	int result =
		shm_store_allocate(store, &telemetry_format, sizeof(struct telemetry), segment);
	if (result < 0)
		return result;
	struct telemetry *telemetry = (*segment)->data;
	for (size_t i = 0; i < TELEMETRY_TRACES; i++)
		telemetry->traces[i].id = INT32_MIN;
	result = shm_store_publish(store, *segment, TELEMETRY_SEGMENT);
	if (result < 0)
		g_clear_pointer(segment, shm_segment_unref);
	return result;
}

const struct trace *telemetry_find(const struct telemetry *telemetry, int32_t id)
{
	for (size_t i = 0; i < TELEMETRY_TRACES; i++) {
		if (atomic_load_explicit(&telemetry->traces[i].id, memory_order_acquire) == id)
			return &telemetry->traces[i];
	}
	return NULL;
}

int trace_read(const struct trace *trace, float *points, size_t count)
{
	if (count > TRACE_POINTS / 2)
		return -EINVAL;
	uint64_t end = atomic_load_explicit(&trace->written, memory_order_acquire);
	for (size_t i = 0; i < count; i++)
		points[i] = end + i < count ? 0 : trace->points[(end + i - count) % TRACE_POINTS];
	atomic_thread_fence(memory_order_acquire);
	uint64_t advanced = atomic_load_explicit(&trace->written, memory_order_relaxed) - end;
	return advanced < TRACE_POINTS / 4 ? 0 : -EAGAIN;
}

double beat_anchor_at(const struct beat_anchor *anchor, int64_t time_ns)
{
	return anchor->beat + (double)(time_ns - anchor->time_ns) * 1e-9 * anchor->bpm / 60;
}
