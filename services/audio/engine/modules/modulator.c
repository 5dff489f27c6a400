/* The Modulator: a ring modulator, a flanger and a chorus. The last two are stereo, with the right
 * side's sweep a quarter of a cycle ahead of the left's. */
#include "audio/engine/dsp/line.h"
#include "audio/engine/dsp/waves.h"
#include "audio/engine/modules/blend.h"
#include "audio/engine/modules/modules.h"

#define CHORUS_VOICES 2
#define LONGEST_SECONDS 0.04
#define HIGHEST_CARRIER 0.45 /* of the rate */

/* What is smoothed beside the blend's two knobs. */
enum knob {
	KNOB_DEPTH,
	KNOB_MIN,
	KNOB_FB,
	KNOB_SNAP, /* semitones from the ring's pitch to the scale's nearest */
	KNOBS
};

struct modulator_settings {
	struct blend_settings blend;
	struct line_memory memory;
	float knobs[KNOBS];
	int subtype;
};

struct modulator_state {
	struct blend blend;
	struct smooth knobs[KNOBS];
	struct line line;
	bool awake;
	uint32_t phases[CHORUS_VOICES];
	/* As they go through the present block. */
	struct ramp delays[CHORUS_VOICES][2];
	struct ramp feedback;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct modulator_settings *settings = memory;
	const double *params = preparation->tangible->params;
	double note = mapping_ring_note(params[MODULATOR_EFFECT]);
	blend_prepare(&settings->blend, preparation, params[MODULATOR_EFFECT],
		      params[MODULATOR_DRYWET]);
	settings->subtype = preparation->tangible->subtype;
	settings->knobs[KNOB_DEPTH] = (float)params[MODULATOR_DEPTH];
	settings->knobs[KNOB_MIN] = (float)params[MODULATOR_MIN];
	settings->knobs[KNOB_FB] = (float)params[MODULATOR_FB];
	settings->knobs[KNOB_SNAP] = (float)(mapping_snap(preparation->globals.scale, note) - note);
	if (settings->subtype == MODULATOR_RINGMOD)
		return;
	struct line_memory line = line_prepare(preparation, 0, LONGEST_SECONDS * preparation->rate);
	settings->memory.samples = line.samples;
	settings->memory.capacity = line.capacity;
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct modulator_settings *settings = node->settings;
	struct modulator_state *state = node->state;
	if (previous)
		return;
	blend_start(&state->blend, &settings->blend);
	line_adopt(&state->line, settings->memory, node->id);
	for (size_t i = 0; i < KNOBS; i++)
		smooth_jump(&state->knobs[i], settings->knobs[i]);
}

static void run_ring(struct node *node, float rate)
{
	struct modulator_state *state = node->state;
	double note = mapping_ring_note(state->blend.effect.to) + state->knobs[KNOB_SNAP].value;
	uint32_t increment =
		(uint32_t)(fmin(mapping_note_hz(note) / rate, HIGHEST_CARRIER) * PHASE_CYCLE);
	uvec phase = state->phases[0] + (uvec){VEC_INDICES} * increment;
	node->out.channels = node->in->channels;
	FOR_EACH_VEC(i) {
		vec carrier = wave_sine(phase);
		for (int channel = 0; channel < node->out.channels; channel++)
			vec_store(&node->out.samples[channel][i],
				  vec_load(&node->in->samples[channel][i]) * carrier);
		phase += VEC_LANES * increment;
	}
	state->phases[0] += BLOCK_FRAMES * increment;
}

/* The chorus's second voice is later and slower than its first, and in no simple ratio to it. */
static void move_delays(struct modulator_state *state, struct sweep sweep, int voices, float rate)
{
	static const double paces[CHORUS_VOICES] = {1, 0.61};
	static const double distances[CHORUS_VOICES] = {1, 1.73};
	for (int voice = 0; voice < voices; voice++) {
		state->phases[voice] +=
			(uint32_t)(sweep.hz * paces[voice] * BLOCK_FRAMES / rate * PHASE_CYCLE);
		double turn = 2 * M_PI * state->phases[voice] / PHASE_CYCLE;
		double heights[2] = {0.5 - 0.5 * cos(turn), 0.5 + 0.5 * sin(turn)};
		for (int channel = 0; channel < 2; channel++) {
			double seconds = sweep.shortest_seconds * distances[voice] +
					 sweep.span_seconds * heights[channel];
			struct ramp *delay = &state->delays[voice][channel];
			float frames = fmaxf((float)seconds * rate, LINE_LEAST_FRAMES);
			*delay = (struct ramp){state->awake ? delay->to : frames, frames};
		}
	}
	state->feedback = (struct ramp){state->feedback.to, (float)sweep.feedback};
}

/* The delayed sound is scaled so that feedback leaves the loudness about the same. */
static void run_flanger(struct node *node, int channel)
{
	const struct modulator_state *state = node->state;
	const float *in = signal_channel(node->in, channel);
	FOR_EACH_VEC(i) {
		vec late = line_read_between(&state->line, channel, i, 0,
					     ramp_at(state->delays[0][channel], i));
		vec feedback = ramp_at(state->feedback, i);
		line_write(&state->line, channel, i, vec_bound(vec_load(in + i) + feedback * late));
		vec_store(&node->out.samples[channel][i],
			  0.6F * (vec_load(in + i) + late * vec_sqrt(1 - feedback * feedback)));
	}
}

static void run_chorus(struct node *node, int channel)
{
	const struct modulator_state *state = node->state;
	const float *in = signal_channel(node->in, channel);
	FOR_EACH_VEC(i) {
		vec sum = vec_load(in + i);
		for (int voice = 0; voice < CHORUS_VOICES; voice++)
			sum += line_read_between(&state->line, channel, i, 0,
						 ramp_at(state->delays[voice][channel], i));
		line_write(&state->line, channel, i, vec_load(in + i));
		vec_store(&node->out.samples[channel][i], 0.55F * sum);
	}
}

static void run_sweep(struct node *node, bool flanger, float rate)
{
	struct modulator_state *state = node->state;
	float effect = state->blend.effect.to;
	if (flanger)
		move_delays(state,
			    mapping_flanger(effect, state->knobs[KNOB_DEPTH].value,
					    state->knobs[KNOB_MIN].value,
					    state->knobs[KNOB_FB].value),
			    1, rate);
	else
		move_delays(state, mapping_chorus(effect), CHORUS_VOICES, rate);
	node->out.channels = 2;
	for (int channel = 0; channel < 2; channel++)
		(flanger ? run_flanger : run_chorus)(node, channel);
	line_advance(&state->line);
	state->awake = !line_has_emptied(&state->line, node->in, &node->out);
}

static void process_node(struct node *node, const struct block *block)
{
	const struct modulator_settings *settings = node->settings;
	struct modulator_state *state = node->state;
	blend_step(&state->blend, &settings->blend, node);
	for (size_t i = 0; i < KNOBS; i++)
		smooth_step(&state->knobs[i], settings->knobs[i], settings->blend.smoothing);
	node->out.channels = 0;
	if (node->in->channels == 0 && !state->awake)
		return;
	if (settings->subtype == MODULATOR_RINGMOD)
		run_ring(node, block->rate);
	else
		run_sweep(node, settings->subtype == MODULATOR_FLANGER, block->rate);
	blend_mix(&state->blend, node);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++)
		process_node(nodes[i], block);
}

const struct module modulator_module = {
	.settings_size = sizeof(struct modulator_settings),
	.state_size = sizeof(struct modulator_state),
	.renew_on_subtype = true,
	.takes_control = true,
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
