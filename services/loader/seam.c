/* Only the end is ever bent, because the start holds the downbeat. A jump out of near silence is
 * the attack of the first sound, and is left as it is. */
#include "loader/seam.h"

#include <math.h>

#define BEND_SECONDS 0.003
/* A jump counts when it is this many times the sound's own roughness before it. */
#define JUMP_OVER_ROUGHNESS 2
/* It is an attack when it is this many times the level before it. */
#define ATTACK_OVER_LEVEL 8

static void bend_end(float *samples, int64_t frames, int64_t span)
{
	float *end = samples + frames;
	float level = 0;
	float roughness = 0;
	for (int64_t i = -span; i < 0; i++) {
		level = fmaxf(level, fabsf(end[i]));
		roughness = fmaxf(roughness, fabsf(end[i] - 2 * end[i - 1] + end[i - 2]));
	}
	float slope = end[-1] - end[-2];
	float jump = samples[0] - (end[-1] + slope);
	float kink = samples[1] - samples[0] - slope;
	if (fabsf(jump) + fabsf(kink) > ATTACK_OVER_LEVEL * level) {
		jump = -(end[-1] + slope);
		kink = -slope;
	}
	if (fmaxf(fabsf(jump), fabsf(kink)) <= JUMP_OVER_ROUGHNESS * roughness)
		return;
	/* Matching the slope must not cost a bulge that is larger than the sound. */
	float bulge = CLAMP(kink * (float)span, -8 * level, 8 * level);
	for (int64_t i = 0; i < span; i++) {
		float t = (float)i / (float)span;
		end[i - span] += jump * t * t * (3 - 2 * t) + bulge * t * t * t * (t - 1);
	}
}

void seam_close(struct sample *sample)
{
	int64_t frames = sample->frames;
	int64_t span = (int64_t)(BEND_SECONDS * sample->rate);
	for (int channel = 0; channel < sample->channel_count; channel++) {
		float *samples = sample->channels[channel];
		if (span >= 2 && frames >= 4 * span)
			bend_end(samples, frames, span);
		for (int64_t i = 0; i < SAMPLE_GUARD_FRAMES; i++) {
			samples[frames + i] = samples[i % frames];
			samples[-1 - i] = samples[frames - 1 - i % frames];
		}
	}
}
