/* The gain moves in straight lines, one for each step of ENGINE_LATENCY_FRAMES. A line starts and
 * ends at or below what its own step allows, and ends at or below what the next one does. The hold
 * spans a period of the lowest bass, so that a steady note gets a steady gain and no distortion. */
#include "audio/engine/dsp/limiter.h"

#include <math.h>
#include <string.h>

#define CEILING 0.99F
#define HOLD_SECONDS 0.03
#define RELEASE_SECONDS 0.08
#define STEP ENGINE_LATENCY_FRAMES

void limiter_init(struct limiter *limiter, double rate)
{
	*limiter = (struct limiter){
		.allowed = 1,
		.gain = 1,
		.release = (float)(1 - exp(-STEP / (RELEASE_SECONDS * rate))),
		.hold_steps = (int)(HOLD_SECONDS * rate / STEP),
	};
}

static float next_gain(struct limiter *limiter, float allowed)
{
	float gain = limiter->gain;
	/* Peaks within 0.1 dB of the one that set the gain hold it too. */
	if (allowed < 1 && allowed < gain * 1.01F)
		limiter->hold_left = limiter->hold_steps;
	else if (limiter->hold_left > 0)
		limiter->hold_left--;
	else
		gain += MAX(limiter->release * (1 - gain), 1e-6F);
	return MIN(gain, allowed);
}

void limiter_process(struct limiter *limiter, const struct signal *in, struct signal *out,
		     float (*peak)(const float *samples, size_t count))
{
	static const float silence[BLOCK_FRAMES];
	const float *sources[2] = {in->channels ? in->samples[0] : silence,
				   in->channels ? signal_right(in) : silence};
	out->channels = 2;
	for (size_t start = 0; start < BLOCK_FRAMES; start += STEP) {
		float level = peak(sources[0] + start, STEP);
		if (in->channels == 2)
			level = fmaxf(level, peak(sources[1] + start, STEP));
		float allowed = level > CEILING ? CEILING / level : 1;
		float from = limiter->gain;
		float to = limiter->gain = next_gain(limiter, MIN(allowed, limiter->allowed));
		limiter->allowed = allowed;
		for (size_t channel = 0; channel < 2; channel++) {
			float *restrict samples = &out->samples[channel][start];
			for (int i = 0; i < STEP; i++)
				samples[i] = limiter->delayed[channel][i] *
					     (to + (from - to) * ((float)(STEP - 1 - i) / STEP));
			memcpy(limiter->delayed[channel], sources[channel] + start,
			       sizeof(limiter->delayed[0]));
		}
	}
}
