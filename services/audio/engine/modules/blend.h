/* What the Modulator and the WaveShaper share: an `effect` knob that controllers move, and a
 * dry/wet mix that notes move. */
#pragma once

#include "audio/engine/dsp/buffer.h"
#include "audio/engine/dsp/keying.h"

struct blend_settings {
	float effect;
	float mix;
	float smoothing;
	struct keying_settings keying;
};

struct blend {
	struct smooth effect_knob;
	struct smooth mix_knob;
	struct keying keying;
	/* The two as they go through the present block. */
	struct ramp effect;
	struct ramp mix;
};

static inline void blend_prepare(struct blend_settings *settings,
				 const struct preparation *preparation, double effect, double mix)
{
	settings->effect = (float)effect;
	settings->mix = (float)mix;
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	keying_prepare(&settings->keying, preparation);
}

static inline void blend_start(struct blend *blend, const struct blend_settings *settings)
{
	smooth_jump(&blend->effect_knob, settings->effect);
	smooth_jump(&blend->mix_knob, settings->mix);
	keying_start(&blend->keying, &settings->keying);
	blend->effect.to = settings->effect;
	blend->mix.to = settings->keying.sequenced ? 0 : settings->mix;
}

/* Once a block. */
static inline void blend_step(struct blend *blend, const struct blend_settings *settings,
			      const struct node *node)
{
	float effect = smooth_step(&blend->effect_knob, settings->effect, settings->smoothing).to;
	float mix = smooth_step(&blend->mix_knob, settings->mix, settings->smoothing).to;
	if (node->control->channels)
		effect = (float)mapping_moved_knob(effect, control_value(node, CONTROL_SWING));
	if (!keying_is_open(&blend->keying, &settings->keying, node->events))
		mix *= keying_gate_end(&blend->keying, &settings->keying, node->events);
	blend->effect = (struct ramp){blend->effect.to, effect};
	blend->mix = (struct ramp){blend->mix.to, mix};
}

/* Turns the wet sound in the node's `out` into the mix. */
VEC_INLINE void blend_mix(const struct blend *blend, struct node *node)
{
	for (int channel = 0; channel < node->out.channels; channel++) {
		const float *dry = signal_channel(node->in, channel);
		float *out = node->out.samples[channel];
		FOR_EACH_VEC(i)
			vec_store(out + i, vec_mix(vec_load(dry + i), vec_load(out + i),
						   ramp_at(blend->mix, i)));
	}
}
