/* What the sound is doing now: the display's only access to the audio service's telemetry.
 * Whatever that memory holds, the values here are finite and in range. */
#pragma once

#include "shm/telemetry.h"

#define SIGNALS_MAX_POINTS (TRACE_POINTS / 2)

struct signals;

/* Follows the running table's shared memory, which may appear or be replaced at any time. */
struct signals *signals_create_shared(void);

/* Reads memory that the caller fills, and that outlives the result. */
struct signals *signals_create_private(const struct telemetry *telemetry);
void signals_destroy(struct signals *signals);

/* Once for each frame. `now_ns` is on the clock of the telemetry's beat anchor. */
void signals_refresh(struct signals *signals, int64_t now_ns);

/* False while no sound is being made; everything below is then zero. */
bool signals_are_live(const struct signals *signals);
double signals_beat(const struct signals *signals);

/* The newest points of a tangible's output, the oldest first, within -1..1. */
void signals_wave(const struct signals *signals, int32_t id, float *points, size_t count);

/* The recent peak of that, 0..1. */
double signals_level(const struct signals *signals, int32_t id);

/* A loop's or a pattern's position, 0..1; negative for a tangible that is not running. */
double signals_progress(const struct signals *signals, int32_t id);

/* One of the module's own meters, 0..1. */
double signals_meter(const struct signals *signals, int32_t id, int index);
