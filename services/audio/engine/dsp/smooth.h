/* Parameter smoothing: two one-pole filters in series, stepped once a block and joined by straight
 * lines within it. A value starts to move at once and without a corner, and comes to rest exactly,
 * so that kernels can take their steady paths. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include "audio/engine/engine.h"

/* The time to cover 95% of a step. */
#define SMOOTH_SECONDS 0.015

struct ramp {
	float from;
	float to;
};

struct smooth {
	float value;
	float lead;
};

/* Control thread. */
static inline float smooth_coefficient(double seconds, double rate)
{
	return (float)(1 - exp(-4.74 * BLOCK_FRAMES / (seconds * rate)));
}

static inline void smooth_jump(struct smooth *smooth, float value)
{
	*smooth = (struct smooth){value, value};
}

static inline bool smooth_rests_at(const struct smooth *smooth, float target)
{
	return smooth->value == target && smooth->lead == target;
}

static inline struct ramp smooth_step(struct smooth *smooth, float target, float coefficient)
{
	struct smooth before = *smooth;
	if (smooth_rests_at(smooth, target))
		return (struct ramp){target, target};
	smooth->lead += coefficient * (target - smooth->lead);
	smooth->value += coefficient * (smooth->lead - smooth->value);
	bool stalled = smooth->value == before.value && smooth->lead == before.lead;
	if (stalled || fabsf(target - smooth->value) + fabsf(target - smooth->lead) < 1e-5F)
		smooth_jump(smooth, target);
	return (struct ramp){before.value, smooth->value};
}

/* Moves a fade's position, 0..1, on by one block, towards 1 or 0. */
static inline struct ramp fade_step(float *position, bool rising, float step)
{
	struct ramp ramp = {*position,
			    rising ? fminf(*position + step, 1) : fmaxf(*position - step, 0)};
	*position = ramp.to;
	return ramp;
}

/* The step that makes a fade last a whole number of blocks, about `seconds` in all. */
static inline float fade_step_size(double seconds, double rate)
{
	return 1.00001F / (float)ceil(seconds * rate / BLOCK_FRAMES);
}
