/* A stereo look-ahead limiter. No sample leaves it above full scale, and while the signal stays
 * below the ceiling it is only delayed, by ENGINE_LATENCY_FRAMES. */
#pragma once

#include "audio/engine/module.h"

struct limiter {
	float delayed[2][ENGINE_LATENCY_FRAMES];
	float allowed; /* the most gain that the delayed frames can take */
	float gain;
	float release;
	int hold_steps;
	int hold_left;
};

void limiter_init(struct limiter *limiter, double rate);

/* `in` is finite. `out` always gets two channels. */
void limiter_process(struct limiter *limiter, const struct signal *in, struct signal *out,
		     float (*peak)(const float *samples, size_t count));
