#include "ui-cairo/view/signals.h"

#include <string.h>

#include "ipc/clock.h"
#include "ipc/paths.h"
#include "ui-cairo/view/point.h"

#define REOPEN_INTERVAL_NS (250 * NS_PER_MS)
#define STALE_NS NS_PER_SECOND
#define LEVEL_POINTS 512

struct signals {
	struct shm_store *store; /* NULL for private memory */
	struct shm_segment *segment;
	int64_t reopen_ns;
	const struct telemetry *telemetry;
	bool live;
	double beat;
};

struct signals *signals_create_shared(void)
{
	g_autofree char *folder = paths_runtime(NULL);
	struct signals *signals = g_new0(struct signals, 1);
	signals->store = shm_store_create_shared(folder);
	return signals;
}

struct signals *signals_create_private(const struct telemetry *telemetry)
{
	struct signals *signals = g_new0(struct signals, 1);
	signals->telemetry = telemetry;
	return signals;
}

void signals_destroy(struct signals *signals)
{
	g_clear_pointer(&signals->segment, shm_segment_unref);
	g_clear_pointer(&signals->store, shm_store_destroy);
	g_free(signals);
}

static void follow_segment(struct signals *signals, int64_t now_ns)
{
	if (!signals->store || now_ns < signals->reopen_ns)
		return;
	signals->reopen_ns = now_ns + REOPEN_INTERVAL_NS;
	if (signals->segment &&
	    shm_store_holds(signals->store, TELEMETRY_SEGMENT, signals->segment))
		return;
	g_clear_pointer(&signals->segment, shm_segment_unref);
	bool opened = telemetry_open(signals->store, &signals->segment) == 0;
	signals->telemetry = opened ? signals->segment->data : NULL;
}

void signals_refresh(struct signals *signals, int64_t now_ns)
{
	follow_segment(signals, now_ns);
	struct beat_anchor anchor;
	signals->live =
		signals->telemetry && shm_latest_load(&signals->telemetry->clock, &anchor) == 0 &&
		anchor.time_ns > now_ns - STALE_NS && isfinite(beat_anchor_at(&anchor, now_ns));
	signals->beat = signals->live ? beat_anchor_at(&anchor, now_ns) : 0;
}

bool signals_are_live(const struct signals *signals)
{
	return signals->live;
}

double signals_beat(const struct signals *signals)
{
	return signals->beat;
}

static const struct trace *find(const struct signals *signals, int32_t id)
{
	return signals->live ? telemetry_find(signals->telemetry, id) : NULL;
}

void signals_wave(const struct signals *signals, int32_t id, float *points, size_t count)
{
	const struct trace *trace = find(signals, id);
	if (!trace || trace_read(trace, points, count) < 0)
		memset(points, 0, count * sizeof(*points));
	for (size_t i = 0; i < count; i++)
		points[i] = isnan(points[i]) ? 0 : CLAMP(points[i], -1, 1);
}

double signals_level(const struct signals *signals, int32_t id)
{
	float points[LEVEL_POINTS];
	signals_wave(signals, id, points, LEVEL_POINTS);
	float peak = 0;
	for (size_t i = 0; i < LEVEL_POINTS; i++)
		peak = MAX(peak, fabsf(points[i]));
	return peak;
}

double signals_progress(const struct signals *signals, int32_t id)
{
	const struct trace *trace = find(signals, id);
	return trace ? clamp_unit(trace->progress) : -1;
}

double signals_meter(const struct signals *signals, int32_t id, int index)
{
	const struct trace *trace = find(signals, id);
	return trace && index >= 0 && index < TRACE_METERS ? clamp_unit(trace->meters[index]) : 0;
}
