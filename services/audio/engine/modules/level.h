/* The level of a generator that has no voices of its own: its `amp`, times its envelope while
 * something sends it notes. */
#pragma once

#include "audio/engine/dsp/buffer.h"
#include "audio/engine/dsp/keying.h"

struct level_settings {
	float gain;
	float smoothing;
	struct keying_settings keying;
};

struct level {
	struct smooth gain;
	struct keying keying;
};

static inline void level_prepare(struct level_settings *settings,
				 const struct preparation *preparation, double gain)
{
	settings->gain = (float)gain;
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	keying_prepare(&settings->keying, preparation);
}

static inline void level_start(struct level *level, const struct level_settings *settings)
{
	smooth_jump(&level->gain, settings->gain);
	keying_start(&level->keying, &settings->keying);
}

/* Fills one block of `gains`, and returns whether any is above 0. */
VEC_INLINE bool level_step(struct level *level, const struct level_settings *settings,
			   const struct event *events, float *gains)
{
	struct ramp gain = smooth_step(&level->gain, settings->gain, settings->smoothing);
	bool open = keying_is_open(&level->keying, &settings->keying, events);
	if (!open)
		keying_gate(&level->keying, &settings->keying, events, gains);
	FOR_EACH_VEC(i)
		vec_store(gains + i, ramp_at(gain, i) * (open ? vec_all(1) : vec_load(gains + i)));
	return open ? gain.from != 0 || gain.to != 0 : buffer_peak(gains, BLOCK_FRAMES) > 0;
}

/* `out` may be `in`. */
VEC_INLINE void level_apply(struct signal *out, const struct signal *in, const float *gains)
{
	out->channels = in->channels;
	for (int channel = 0; channel < out->channels; channel++) {
		FOR_EACH_VEC(i)
			vec_store(&out->samples[channel][i],
				  vec_load(&in->samples[channel][i]) * vec_load(gains + i));
	}
}
