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

/* A channel is a row of floats, so that one transposition brings all of it into a lane. */
enum column {
	FROM = 0, /* the factors at the block's start; at rest, the same as at its end */
	TO = FROM + FACTORS,
	BAND = TO + FACTORS,
	LOW,
	COLUMNS = 16
};

struct filter_state {
	_Alignas(64) float channels[2][COLUMNS];
	int channel_count; /* 0 while asleep */
	bool rests;
	struct smooth knobs[KNOBS];
	struct keying keying;
};

/* A frame waits for the one before it, so several vectors of lanes run in turn. */
#define GROUPS 2
#define WIDTH (GROUPS * VEC_LANES)

struct lanes {
	float *channels[WIDTH];
	const float *in[WIDTH];
	float *out[WIDTH];
	int count;
	bool moving;
	float idle[COLUMNS]; /* the channel, and the output, of a lane that has none */
	float unused[BLOCK_FRAMES];
};

struct group {
	vec columns[COLUMNS];
	vec frames[BLOCK_FRAMES];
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
	float factors[FACTORS] = {
		[KEEP] = svf.keep,
		[CROSS] = svf.cross,
		[PULL] = svf.pull,
		[MIX_IN] = high,
		[MIX_BAND] = 0.5F * damping * (state->knobs[KNOB_BAND].value - high),
		[MIX_LOW] = 0.5F * (state->knobs[KNOB_LOW].value - high),
	};
	for (int channel = 0; channel < 2; channel++) {
		float *columns = state->channels[channel];
		memcpy(columns + FROM, columns + TO, sizeof(factors));
		memcpy(columns + TO, factors, sizeof(factors));
	}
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
	const float *columns = state->channels[0];
	for (size_t f = 0; f < FACTORS; f++)
		state->rests &= columns[FROM + f] == columns[TO + f];
}

VEC_INLINE void run_frame(vec columns[COLUMNS], vec *frame)
{
	const vec *factors = columns + TO;
	vec band = columns[BAND];
	vec low = columns[LOW];
	vec step = *frame - low;
	columns[BAND] = factors[KEEP] * band + factors[CROSS] * step;
	columns[LOW] = low + factors[CROSS] * band + factors[PULL] * step;
	*frame = factors[MIX_IN] * *frame + factors[MIX_BAND] * (band + columns[BAND]) +
		 factors[MIX_LOW] * (low + columns[LOW]);
}

VEC_INLINE void run_kernel(struct group *groups, int count, bool moving)
{
	vec columns[GROUPS][COLUMNS];
	vec slopes[GROUPS][FACTORS];
	for (int g = 0; g < count; g++) {
		const vec *given = groups[g].columns;
		for (int f = 0; f < FACTORS; f++) {
			columns[g][TO + f] = given[(moving ? FROM : TO) + f];
			slopes[g][f] = (given[TO + f] - given[FROM + f]) * (1.0F / BLOCK_FRAMES);
		}
		columns[g][BAND] = given[BAND];
		columns[g][LOW] = given[LOW];
	}
	for (size_t i = 0; i < BLOCK_FRAMES; i++) {
#pragma GCC unroll 4
		for (int g = 0; g < count; g++) {
			for (int f = 0; moving && f < FACTORS; f++)
				columns[g][TO + f] += slopes[g][f];
			run_frame(columns[g], &groups[g].frames[i]);
		}
	}
	for (int g = 0; g < count; g++) {
		groups[g].columns[BAND] = columns[g][BAND];
		groups[g].columns[LOW] = columns[g][LOW];
	}
}

static void load_group(struct group *group, const struct lanes *lanes, int first_lane)
{
	for (size_t i = 0; i < COLUMNS; i += VEC_LANES)
		lanes_load((const float *const *)lanes->channels + first_lane, i,
			   group->columns + i);
	FOR_EACH_VEC(i)
		lanes_load(lanes->in + first_lane, i, group->frames + i);
}

static void store_group(const struct group *group, const struct lanes *lanes, int first_lane)
{
	FOR_EACH_VEC(i) {
		vec frames[VEC_LANES];
#pragma GCC unroll 16
		for (size_t n = 0; n < VEC_LANES; n++)
			frames[n] = group->frames[i + n];
		lanes_store(lanes->out + first_lane, i, frames);
	}
	for (int lane = 0; lane < VEC_LANES; lane++) {
		lanes->channels[first_lane + lane][BAND] = group->columns[BAND][lane];
		lanes->channels[first_lane + lane][LOW] = group->columns[LOW][lane];
	}
}

static void run_lanes(struct lanes *lanes)
{
	memset(lanes->idle, 0, sizeof(lanes->idle));
	int count = lanes->count > VEC_LANES ? GROUPS : 1;
	for (int lane = lanes->count; lane < count * VEC_LANES; lane++) {
		lanes->channels[lane] = lanes->idle;
		lanes->in[lane] = silent_block;
		lanes->out[lane] = lanes->unused;
	}
	struct group groups[GROUPS];
	for (int g = 0; g < count; g++)
		load_group(&groups[g], lanes, g * VEC_LANES);
	if (count == GROUPS && !lanes->moving)
		run_kernel(groups, GROUPS, false);
	else if (count == GROUPS)
		run_kernel(groups, GROUPS, true);
	else
		run_kernel(groups, 1, true);
	for (int g = 0; g < count; g++)
		store_group(&groups[g], lanes, g * VEC_LANES);
	lanes->count = 0;
	lanes->moving = false;
}

static bool has_died_away(const struct filter_state *state)
{
	float sum = 0;
	for (int channel = 0; channel < state->channel_count; channel++)
		sum += fabsf(state->channels[channel][BAND]) + fabsf(state->channels[channel][LOW]);
	return sum < SILENCE;
}

/* Once stereo, it stays so until it falls asleep: the two channels' tails differ. */
static void count_channels(struct filter_state *state, const struct signal *in)
{
	if (in->channels == 0 && has_died_away(state)) {
		state->channels[0][BAND] = state->channels[0][LOW] = 0;
		state->channel_count = 0;
	}
	if (in->channels == 2 && state->channel_count < 2)
		memcpy(state->channels[1], state->channels[0], sizeof(state->channels[0]));
	state->channel_count = MAX(state->channel_count, in->channels);
}

static void add_node(struct lanes *lanes, struct node *node, const struct block *block)
{
	struct filter_state *state = node->state;
	count_channels(state, node->in);
	node->out.channels = state->channel_count;
	bool moving = !state->rests || node->events || node->control->channels;
	if (moving)
		turn_knobs(node, block->rate);
	for (int channel = 0; channel < state->channel_count; channel++) {
		int lane = lanes->count++;
		lanes->channels[lane] = state->channels[channel];
		lanes->in[lane] = signal_channel(node->in, channel);
		lanes->out[lane] = node->out.samples[channel];
		lanes->moving |= moving;
		if (lanes->count == WIDTH)
			run_lanes(lanes);
	}
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	struct lanes lanes;
	lanes.count = 0;
	lanes.moving = false;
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
