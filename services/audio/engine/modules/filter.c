/* The Filter: a two-pole state-variable filter. Each channel of each node takes one lane. */
#include "audio/engine/dsp/keying.h"
#include "audio/engine/dsp/lanes.h"
#include "audio/engine/dsp/svf.h"
#include "audio/engine/modules/modules.h"

/* What is smoothed. The three shares blend the responses, so a change of subtype is a crossfade. */
enum knob {
	KNOB_NOTE,
	KNOB_Q,
	KNOB_LOW,
	KNOB_BAND,
	KNOB_HIGH,
	KNOBS
};

/* What the kernel multiplies by: the filter of dsp/svf.h, then the mix of its outputs. */
enum factor {
	KEEP,
	CROSS,
	PULL,
	MIX_IN,
	MIX_BAND,
	MIX_LOW,
	FACTORS
};

struct filter_settings {
	float knobs[KNOBS];
	float smoothing;
	struct keying_settings keying;
};

struct filter_state {
	float factors[FACTORS];
	struct svf_state channels[2];
	int channel_count; /* 0 while asleep */
	bool rests;
	struct smooth knobs[KNOBS];
	struct keying keying;
};

struct lanes {
	vec from[FACTORS];
	vec to[FACTORS];
	vec band;
	vec low;
	const float *in[VEC_LANES];
	float *out[VEC_LANES];
	struct svf_state *states[VEC_LANES];
	int count;
	bool moving;
};

static void prepare(void *memory, struct preparation *preparation)
{
	static const enum knob shares[] = {[FILTER_LOWPASS] = KNOB_LOW,
					   [FILTER_BANDPASS] = KNOB_BAND,
					   [FILTER_HIPASS] = KNOB_HIGH};
	struct filter_settings *settings = memory;
	settings->knobs[KNOB_NOTE] = (float)preparation->tangible->params[FILTER_FREQ];
	settings->knobs[KNOB_Q] = (float)preparation->tangible->params[FILTER_Q];
	settings->knobs[shares[preparation->tangible->subtype]] = 1;
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	keying_prepare(&settings->keying, preparation);
}

static void design(struct filter_state *state, float swing, float rate)
{
	float damping = (float)(1 / mapping_filter_q(state->knobs[KNOB_Q].value));
	double note = mapping_moved_cutoff(state->knobs[KNOB_NOTE].value, swing,
					   state->keying.contour.level);
	struct svf svf = svf_design((float)mapping_note_hz(note) / rate, damping);
	float high = state->knobs[KNOB_HIGH].value;
	state->factors[KEEP] = svf.keep;
	state->factors[CROSS] = svf.cross;
	state->factors[PULL] = svf.pull;
	state->factors[MIX_IN] = high;
	state->factors[MIX_BAND] = 0.5F * damping * (state->knobs[KNOB_BAND].value - high);
	state->factors[MIX_LOW] = 0.5F * (state->knobs[KNOB_LOW].value - high);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct filter_settings *settings = node->settings;
	struct filter_state *state = node->state;
	state->rests = false;
	if (state->channel_count > 0)
		return;
	for (size_t i = 0; i < KNOBS; i++)
		smooth_jump(&state->knobs[i], settings->knobs[i]);
	design(state, 0, block->rate);
}

static void turn_knobs(struct node *node, float rate)
{
	const struct filter_settings *settings = node->settings;
	struct filter_state *state = node->state;
	float levels[BLOCK_FRAMES];
	keying_render(&state->keying, &settings->keying, node->events, levels);
	state->rests = node->control->channels == 0 && contour_is_steady(&state->keying.contour);
	for (size_t i = 0; i < KNOBS; i++) {
		smooth_step(&state->knobs[i], settings->knobs[i], settings->smoothing);
		state->rests &= smooth_rests_at(&state->knobs[i], settings->knobs[i]);
	}
	design(state, control_value(node, CONTROL_SWING), rate);
}

VEC_INLINE void run_kernel(struct lanes *lanes, bool moving)
{
	vec factors[FACTORS];
	vec slopes[FACTORS];
	for (size_t f = 0; f < FACTORS; f++) {
		factors[f] = moving ? lanes->from[f] : lanes->to[f];
		slopes[f] = (lanes->to[f] - lanes->from[f]) * (1.0F / BLOCK_FRAMES);
	}
	vec band = lanes->band;
	vec low = lanes->low;
	FOR_EACH_VEC(first) {
		vec frames[VEC_LANES];
		lanes_load(lanes->in, first, frames);
#pragma GCC unroll 16
		for (size_t i = 0; i < VEC_LANES; i++) {
			for (size_t f = 0; moving && f < FACTORS; f++)
				factors[f] += slopes[f];
			vec step = frames[i] - low;
			vec next_band = factors[KEEP] * band + factors[CROSS] * step;
			vec next_low = low + factors[CROSS] * band + factors[PULL] * step;
			frames[i] = factors[MIX_IN] * frames[i] +
				    factors[MIX_BAND] * (band + next_band) +
				    factors[MIX_LOW] * (low + next_low);
			band = next_band;
			low = next_low;
		}
		lanes_store(lanes->out, first, frames);
	}
	lanes->band = band;
	lanes->low = low;
}

static void run_lanes(struct lanes *lanes)
{
	float unused[BLOCK_FRAMES];
	for (int lane = lanes->count; lane < VEC_LANES; lane++) {
		lanes->in[lane] = silent_block;
		lanes->out[lane] = unused;
	}
	if (lanes->moving)
		run_kernel(lanes, true);
	else
		run_kernel(lanes, false);
	for (int lane = 0; lane < lanes->count; lane++)
		*lanes->states[lane] = (struct svf_state){lanes->band[lane], lanes->low[lane]};
	*lanes = (struct lanes){0};
}

static bool has_died_away(const struct filter_state *state)
{
	float sum = 0;
	for (int channel = 0; channel < state->channel_count; channel++)
		sum += fabsf(state->channels[channel].band) + fabsf(state->channels[channel].low);
	return sum < SILENCE;
}

/* Once stereo, it stays so until it falls asleep: the two channels' tails differ. */
static void count_channels(struct filter_state *state, const struct signal *in)
{
	if (in->channels == 0 && has_died_away(state)) {
		state->channels[0] = (struct svf_state){0};
		state->channel_count = 0;
	}
	if (in->channels == 2 && state->channel_count < 2)
		state->channels[1] = state->channels[0];
	state->channel_count = MAX(state->channel_count, in->channels);
}

static void add_node(struct lanes *lanes, struct node *node, const struct block *block)
{
	struct filter_state *state = node->state;
	count_channels(state, node->in);
	node->out.channels = state->channel_count;
	float from[FACTORS];
	memcpy(from, state->factors, sizeof(from));
	bool moving = !state->rests || node->events || node->control->channels;
	if (moving)
		turn_knobs(node, block->rate);
	for (int channel = 0; channel < state->channel_count; channel++) {
		int lane = lanes->count++;
		for (size_t f = 0; f < FACTORS; f++) {
			lanes->from[f][lane] = from[f];
			lanes->to[f][lane] = state->factors[f];
		}
		lanes->band[lane] = state->channels[channel].band;
		lanes->low[lane] = state->channels[channel].low;
		lanes->in[lane] = signal_channel(node->in, channel);
		lanes->out[lane] = node->out.samples[channel];
		lanes->states[lane] = &state->channels[channel];
		lanes->moving |= moving;
		if (lanes->count == VEC_LANES)
			run_lanes(lanes);
	}
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	struct lanes lanes = {0};
	for (size_t i = 0; i < count; i++)
		add_node(&lanes, nodes[i], block);
	if (lanes.count)
		run_lanes(&lanes);
}

const struct module filter_module = {
	.settings_size = sizeof(struct filter_settings),
	.state_size = sizeof(struct filter_state),
	.takes_control = true,
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
