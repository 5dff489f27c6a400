/* The LFO. Its phase comes from the beat, and every wave is at its top when a period starts. A new
 * period would make that phase jump, so the jump is kept as a lag, which is then worked off. */
#include "audio/engine/dsp/random.h"
#include "audio/engine/dsp/waves.h"
#include "audio/engine/modules/modules.h"

#define EDGE_SECONDS 0.006
#define LONGEST_EDGE 0.25 /* of a period */
#define CATCHING_UP 0.5 /* how much faster or slower it runs to work off a lag */

struct lfo_settings {
	double period_beats;
	float depth;
	float smoothing;
	enum wave wave;
	bool holds;
};

struct lfo_state {
	double lag; /* in periods */
	double next_cycles; /* where the previous block left off */
	bool changed;
	float last;
	struct smooth seam; /* what is left of a jump in the wave */
	struct smooth depth;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct lfo_settings *settings = memory;
	const double *params = preparation->tangible->params;
	settings->period_beats = mapping_lfo_beats(params[LFO_FREQ]);
	settings->depth = (float)params[LFO_MULT];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	settings->wave = (enum wave)preparation->tangible->subtype;
	settings->holds = params[LFO_SAMPLEHOLD] >= 0.5;
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct lfo_settings *settings = node->settings;
	const struct lfo_settings *old = previous;
	struct lfo_state *state = node->state;
	if (!old)
		smooth_jump(&state->depth, settings->depth);
	else
		state->changed |= old->period_beats != settings->period_beats ||
				  old->wave != settings->wave || old->holds != settings->holds;
}

/* Goes from 0 to 1 as `phase` goes from 0 to `edge`. */
VEC_INLINE vec rise(vec phase, float edge)
{
	return vec_smoothstep(vec_clamp(phase * (1 / edge), 0, 1));
}

/* `cycles` runs from 0 to below 2. `noise` holds the levels of the period before and these two. */
VEC_INLINE vec wave_at(const struct lfo_settings *settings, vec cycles, float edge,
		       const float *noise)
{
	ivec later = cycles >= 1;
	vec phase = cycles + vec_from_ints(later);
	switch (settings->wave) {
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
		       rise(phase, settings->holds ? edge : 1));
}

static void make_wave(const struct node *node, double cycles, double step, float rate, float *wave)
{
	float edge = (float)fmin(EDGE_SECONDS * rate * step, LONGEST_EDGE);
	FOR_EACH_VEC(i) {
		double place = cycles + step * (double)i;
		uint32_t first = random_hash((uint32_t)node->id) + (uint32_t)(int64_t)floor(place);
		float noise[] = {random_signed(first - 1), random_signed(first),
				 random_signed(first + 1)};
		vec phases = (float)(place - floor(place)) + vec_indices() * (float)step;
		vec_store(wave + i, wave_at(node->settings, phases, edge, noise));
	}
}

static void process_node(struct node *node, const struct block *block)
{
	const struct lfo_settings *settings = node->settings;
	struct lfo_state *state = node->state;
	double on_grid = block->beat / settings->period_beats;
	double step = block->beats_per_frame / settings->period_beats;
	bool broken = state->changed || (block->jumped && state->next_cycles != 0);
	if (broken)
		state->lag = remainder(on_grid - state->next_cycles, 1);
	double most = CATCHING_UP * step * BLOCK_FRAMES;
	double caught = CLAMP(state->lag, -most, most);
	double cycles = on_grid - state->lag;
	step += caught / BLOCK_FRAMES;
	state->lag -= caught;
	state->next_cycles = cycles + step * BLOCK_FRAMES;
	state->changed = false;
	node->progress = (float)(cycles - floor(cycles));

	float wave[BLOCK_FRAMES];
	make_wave(node, cycles, step, block->rate, wave);
	if (broken)
		smooth_jump(&state->seam, state->last - wave[0]);
	struct ramp seam = smooth_step(&state->seam, 0, settings->smoothing);
	struct ramp depth = smooth_step(&state->depth, settings->depth, settings->smoothing);
	state->last = wave[BLOCK_FRAMES - 1] + seam.to;
	node->out.channels = depth.from == 0 && depth.to == 0 ? 0 : 2;
	FOR_EACH_VEC(i) {
		vec value = vec_clamp(vec_load(wave + i) + ramp_at(seam, i), -1, 1);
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
