/* The LFO. Its phase comes from the beat, and every wave is at its top when a period starts. When a
 * new period or a jump of the clock would make that phase jump, it runs on from where it is and
 * catches up. A new wave is a crossfade. */
#include "audio/engine/dsp/random.h"
#include "audio/engine/dsp/waves.h"
#include "audio/engine/modules/modules.h"

#define EDGE_SECONDS 0.006
#define LONGEST_EDGE 0.25 /* of a period */
#define CATCHING_UP 0.5 /* how much faster or slower it runs to work off a lag */

struct shape {
	double period_beats;
	enum wave wave;
	bool holds;
};

struct lfo_settings {
	struct shape shape;
	float depth;
	float smoothing;
	float fade_step;
};

struct runner {
	struct shape shape;
	double cycles; /* at the block's first frame */
};

struct lfo_state {
	struct runner runner;
	struct runner old_runner;
	float fade; /* 1 when `old_runner` has gone */
	struct smooth depth;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct lfo_settings *settings = memory;
	const double *params = preparation->tangible->params;
	settings->shape.period_beats = mapping_lfo_beats(params[LFO_FREQ]);
	settings->shape.wave = (enum wave)preparation->tangible->subtype;
	settings->shape.holds = params[LFO_SAMPLEHOLD] >= 0.5;
	settings->depth = (float)params[LFO_MULT];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	settings->fade_step = fade_step_size(CROSSFADE_SECONDS, preparation->rate);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct lfo_settings *settings = node->settings;
	struct lfo_state *state = node->state;
	if (previous)
		return;
	state->runner =
		(struct runner){settings->shape, block->beat / settings->shape.period_beats};
	state->fade = 1;
	smooth_jump(&state->depth, settings->depth);
}

/* Goes from 0 to 1 as `phase` goes from 0 to `edge`. */
VEC_INLINE vec rise(vec phase, float edge)
{
	return vec_smoothstep(vec_clamp(phase * (1 / edge), 0, 1));
}

/* `cycles` runs from 0 to below 2. `noise` holds the levels of the period before and these two. */
VEC_INLINE vec wave_at(const struct shape *shape, vec cycles, float edge, const float *noise)
{
	ivec later = cycles >= 1;
	vec phase = cycles + vec_from_ints(later);
	switch (shape->wave) {
	case WAVE_SINE:
		return wave_sine(((uvec)vec_truncate(phase * 0x1p30F) << 2) + HALF_CYCLE / 2);
	case WAVE_SAW:
		return 2 * (rise(phase, edge) - phase) - 1 + edge;
	case WAVE_SQUARE:
		return 2 * (rise(phase, edge) - rise(phase - 0.5F, edge)) - 1;
	case WAVE_NOISE:
		break;
	}
	return vec_mix(vec_select(later, vec_all(noise[1]), vec_all(noise[0])),
		       vec_select(later, vec_all(noise[2]), vec_all(noise[1])),
		       rise(phase, shape->holds ? edge : 1));
}

/* In periods, -0.5..0.5. */
static double lag_of(const struct runner *runner, const struct block *block)
{
	return remainder(block->beat / runner->shape.period_beats - runner->cycles, 1);
}

static void run(struct runner *runner, int32_t id, const struct block *block, float *wave)
{
	double step = block->beats_per_frame / runner->shape.period_beats;
	float edge = (float)fmin(EDGE_SECONDS * block->rate * step, LONGEST_EDGE);
	double lag = lag_of(runner, block) / BLOCK_FRAMES;
	step += CLAMP(lag, -CATCHING_UP * step, CATCHING_UP * step);
	FOR_EACH_VEC(i) {
		double place = runner->cycles + step * (double)i;
		uint32_t first = random_hash((uint32_t)id) + (uint32_t)(int64_t)floor(place);
		float noise[] = {random_signed(first - 1), random_signed(first),
				 random_signed(first + 1)};
		vec phases = (float)(place - floor(place)) + vec_indices() * (float)step;
		vec_store(wave + i, wave_at(&runner->shape, phases, edge, noise));
	}
	runner->cycles += step * BLOCK_FRAMES;
}

static bool same_shape(const struct shape *a, const struct shape *b)
{
	return a->period_beats == b->period_beats && a->wave == b->wave && a->holds == b->holds;
}

static void process_node(struct node *node, const struct block *block)
{
	const struct lfo_settings *settings = node->settings;
	struct lfo_state *state = node->state;
	if (state->fade == 1 && !same_shape(&state->runner.shape, &settings->shape)) {
		state->old_runner = state->runner;
		state->runner.shape = settings->shape;
		state->fade = 0;
	}
	struct ramp fade = fade_step(&state->fade, true, settings->fade_step);
	struct ramp depth = smooth_step(&state->depth, settings->depth, settings->smoothing);
	node->progress = (float)(state->runner.cycles - floor(state->runner.cycles));
	node->out.channels = depth.from == 0 && depth.to == 0 ? 0 : 2;

	float wave[BLOCK_FRAMES];
	float old_wave[BLOCK_FRAMES];
	run(&state->runner, node->id, block, wave);
	if (fade.from < 1)
		run(&state->old_runner, node->id, block, old_wave);
	FOR_EACH_VEC(i) {
		vec value = vec_load(wave + i);
		if (fade.from < 1)
			value = vec_mix(vec_load(old_wave + i), value,
					vec_smoothstep(ramp_at(fade, i)));
		vec_store(&node->out.samples[CONTROL_SWING][i], value * ramp_at(depth, i));
		vec_store(&node->out.samples[CONTROL_DIP][i],
			  0.5F * (value - 1) * ramp_at(depth, i));
	}
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++)
		process_node(nodes[i], block);
}

const struct module lfo_module = {
	.settings_size = sizeof(struct lfo_settings),
	.state_size = sizeof(struct lfo_state),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
