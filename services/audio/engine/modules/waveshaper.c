/* The WaveShaper: distortion, compression, and resampling to a low rate. */
#include "audio/engine/dsp/compressor.h"
#include "audio/engine/dsp/drive.h"
#include "audio/engine/dsp/waves.h"
#include "audio/engine/modules/blend.h"
#include "audio/engine/modules/modules.h"

struct waveshaper_settings {
	struct blend_settings blend;
	int subtype;
	struct drive_settings drive;
};

struct resampler {
	uint32_t phase;
	float last_in[2];
	float held[2];
};

struct waveshaper_state {
	struct blend blend;
	union {
		struct drive drive;
		struct resampler resampler;
		struct {
			struct compressor compressor;
			struct compressor_settings compression;
		};
	};
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct waveshaper_settings *settings = memory;
	const double *params = preparation->tangible->params;
	blend_prepare(&settings->blend, preparation, params[WAVESHAPER_EFFECT],
		      params[WAVESHAPER_DRYWET]);
	settings->subtype = preparation->tangible->subtype;
	if (settings->subtype == WAVESHAPER_DISTORT)
		drive_design(&settings->drive, mapping_distortion_db(params[WAVESHAPER_EFFECT]),
			     params[WAVESHAPER_DRYWET], preparation->rate);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct waveshaper_settings *settings = node->settings;
	struct waveshaper_state *state = node->state;
	if (previous)
		return;
	blend_start(&state->blend, &settings->blend);
	if (settings->subtype == WAVESHAPER_COMPRESS)
		compressor_design_knob(&state->compression, settings->blend.effect, block->rate);
}

static void distort(struct node *node, const struct block *block)
{
	const struct waveshaper_settings *settings = node->settings;
	struct waveshaper_state *state = node->state;
	struct ramp drive_db = {(float)mapping_distortion_db(state->blend.effect.from),
				(float)mapping_distortion_db(state->blend.effect.to)};
	drive_process_moving(&state->drive, &settings->drive, drive_db, state->blend.mix, node->in,
			     &node->out);
}

static void compress(struct node *node, const struct block *block)
{
	struct waveshaper_state *state = node->state;
	if (state->blend.effect.from != state->blend.effect.to)
		compressor_design_knob(&state->compression, state->blend.effect.to, block->rate);
	compressor_process(&state->compressor, &state->compression, node->in, &node->out);
	blend_mix(&state->blend, node);
}

/* The aliases of the low rate are the effect. Its samples are taken, and its steps made, between
 * the engine's frames, so that the engine's own rate adds few more. */
static void hold_channel(struct node *node, int channel, uint32_t increment)
{
	struct resampler *resampler = &((struct waveshaper_state *)node->state)->resampler;
	float in[1 + BLOCK_FRAMES + 1] = {resampler->last_in[channel]};
	float held[1 + BLOCK_FRAMES] = {resampler->held[channel]};
	memcpy(in + 1, node->in->samples[channel], BLOCK_FRAMES * sizeof(float));
	uvec phase = resampler->phase + ((uvec){VEC_INDICES} + 1) * increment;
	FOR_EACH_VEC(i) {
		vec age = vec_from_ints((ivec)(phase >> 1)) * (2 / (float)increment);
		vec place = vec_indices() + (float)(i + 1) - age;
		ivec whole = vec_truncate(vec_max(place, vec_all(0)));
		vec taken = vec_mix(vec_gather(in, whole), vec_gather(in + 1, whole),
				    place - vec_from_ints(whole));
		vec value = vec_select(place > 0, taken, vec_all(held[0]));
		vec_store(held + 1 + i, value);
		vec_store(&node->out.samples[channel][i],
			  vec_mix(vec_load(held + i), value, vec_min(age, vec_all(1))));
		phase += VEC_LANES * increment;
	}
	resampler->last_in[channel] = in[BLOCK_FRAMES];
	resampler->held[channel] = held[BLOCK_FRAMES];
}

static void resample(struct node *node, const struct block *block)
{
	struct waveshaper_state *state = node->state;
	struct resampler *resampler = &state->resampler;
	node->out.channels = node->in->channels;
	if (node->out.channels == 0) {
		*resampler = (struct resampler){0};
		return;
	}
	double share = fmin(mapping_resample_hz(state->blend.effect.to) / block->rate, 0.999);
	uint32_t increment = (uint32_t)(share * PHASE_CYCLE);
	for (int channel = 0; channel < node->out.channels; channel++)
		hold_channel(node, channel, increment);
	if (node->out.channels == 1) {
		resampler->last_in[1] = resampler->last_in[0];
		resampler->held[1] = resampler->held[0];
	}
	resampler->phase += BLOCK_FRAMES * increment;
	blend_mix(&state->blend, node);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	static void (*const shapers[])(struct node *, const struct block *) = {
		[WAVESHAPER_DISTORT] = distort,
		[WAVESHAPER_COMPRESS] = compress,
		[WAVESHAPER_RESAMPLE] = resample,
	};
	for (size_t i = 0; i < count; i++) {
		const struct waveshaper_settings *settings = nodes[i]->settings;
		struct waveshaper_state *state = nodes[i]->state;
		blend_step(&state->blend, &settings->blend, nodes[i]);
		shapers[settings->subtype](nodes[i], block);
	}
}

const struct module waveshaper_module = {
	.settings_size = sizeof(struct waveshaper_settings),
	.state_size = sizeof(struct waveshaper_state),
	.renew_on_subtype = true,
	.takes_control = true,
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
