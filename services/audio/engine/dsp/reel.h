/* Reads a looped sample at any speed. For the files in modules/. */
#pragma once

#include "audio/engine/dsp/buffer.h"
#include "shm/sample.h"

#define reel_read ISA_NAME(reel_read)

#define REEL_FILTER_TERMS 5

/* The low-pass of the last fast step, kept for the next block. Zeroed, there is none. */
struct reel_filter {
	double step;
	int reach; /* in frames, on each side */
	vec terms[2 * SAMPLE_GUARD_FRAMES / VEC_LANES][REEL_FILTER_TERMS];
};

/* Real-time safe. One block from `position`, 0 up to the sample's length, going `step` of its
 * frames for each of ours and wrapping at its end. The guard frames must repeat the other end. */
void reel_read(struct reel_filter *filter, const struct sample *sample, double position,
	       double step, struct signal *out);
