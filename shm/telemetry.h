/* What the audio thread shows to others: the beat clock, and a trace of what each sounding tangible
 * puts out. Audio is the only writer. The segment outlives it, which is how a restarted audio
 * process finds the beat. */
#pragma once

#include "shm/latest.h"
#include "shm/store.h"

#define TELEMETRY_SEGMENT "telemetry"
#define TELEMETRY_TRACES 256
#define TRACE_DECIMATION 4 /* frames averaged into one point */
#define TRACE_POINTS 2048
#define TRACE_METERS 256

extern const struct shm_format telemetry_format;

/* `beat` left the engine at `time_ns` on CLOCK_MONOTONIC. */
struct beat_anchor {
	double beat;
	double bpm;
	int64_t time_ns;
	uint32_t rate;
};

struct trace {
	_Atomic int32_t id; /* the tangible; -1 is the master; INT32_MIN marks a free trace */
	_Atomic float progress; /* the module's own: a loop's position or a pattern's, 0..1 */
	_Atomic uint64_t written; /* points so far */
	_Alignas(64) float points[TRACE_POINTS]; /* a ring; a controller's trace is its control
						    signal */
	_Atomic float meters[TRACE_METERS]; /* the module's own: a kit's channels, for example */
};

struct telemetry {
	SHM_LATEST(struct beat_anchor) clock;
	struct trace traces[TELEMETRY_TRACES];
};

/* For the writer: reopens the segment, or makes it. Returns 0 or a negative errno. */
int telemetry_claim(struct shm_store *store, struct shm_segment **segment);

/* For readers. */
int telemetry_open(struct shm_store *store, struct shm_segment **segment);

const struct trace *telemetry_find(const struct telemetry *telemetry, int32_t id);

/* Copies the newest `count` points (at most half the ring), the oldest first. Returns -EAGAIN if
 * the writer overran them meanwhile. */
int trace_read(const struct trace *trace, float *points, size_t count);

double beat_anchor_at(const struct beat_anchor *anchor, int64_t time_ns);
