/* The Delay: feedback and ping-pong echoes. At rest the delay is a whole number of frames, so that
 * repeats are exact copies however many there are. A new time is reached by a crossfade between two
 * taps or, with `sweep`, by gliding like tape. */
#include "audio/engine/dsp/line.h"
#include "audio/engine/modules/modules.h"

/* The read head may run at half speed, or at double. */
#define FASTEST_LENGTHENING (0.5 * BLOCK_FRAMES)
#define FASTEST_SHORTENING (1.0 * BLOCK_FRAMES)

struct delay_settings {
	struct line_memory memory;
	uint32_t frames;
	float feedback;
	float smoothing;
	float glide; /* a smoothing coefficient; 0 for none */
	float fade_step;
	bool pingpong;
};

struct delay_state {
	struct line line;
	struct smooth feedback;
	double frames;
	uint32_t old_frames; /* the tap that is fading out */
	float fade; /* 1 when there is none */
	int channel_count; /* 0 while asleep */
	uint32_t quiet_frames;
};

enum motion {
	STILL,
	FADING,
	GLIDING
};

/* How the line is read in one block. */
struct reading {
	uint32_t frames;
	uint32_t old_frames;
	struct ramp ramp; /* the fade, or the glide's offset from `frames` */
	struct ramp feedback;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct delay_settings *settings = memory;
	const double *params = preparation->tangible->params;
	double seconds = mapping_delay_seconds(params[DELAY_DELAY], preparation->globals.bpm);
	double glide_seconds = mapping_glide_seconds(params[DELAY_SWEEP]);
	settings->frames = (uint32_t)MAX(lround(seconds * preparation->rate), LINE_LEAST_FRAMES);
	struct line_memory line = line_prepare(preparation, 0, settings->frames);
	settings->memory.samples = line.samples;
	settings->memory.capacity = line.capacity;
	settings->feedback = (float)params[DELAY_FB];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	if (glide_seconds > 0)
		settings->glide =
			smooth_coefficient(SMOOTH_SECONDS + glide_seconds, preparation->rate);
	settings->fade_step = fade_step_size(SMOOTH_SECONDS, preparation->rate);
	settings->pingpong = preparation->tangible->subtype == DELAY_PINGPONG;
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct delay_settings *settings = node->settings;
	struct delay_state *state = node->state;
	line_adopt(&state->line, settings->memory, node->id);
	if (state->channel_count > 0)
		return;
	smooth_jump(&state->feedback, settings->feedback);
	state->frames = settings->frames;
	state->fade = 1;
}

static enum motion move_tap(struct delay_state *state, const struct delay_settings *settings,
			    struct reading *reading)
{
	double distance = settings->frames - state->frames;
	if (state->fade == 1 && distance != 0 &&
	    (settings->glide > 0 || state->frames != floor(state->frames))) {
		double step = distance * (settings->glide > 0 ? settings->glide : 1);
		step = fabs(distance) < 0.01
			       ? distance
			       : CLAMP(step, -FASTEST_SHORTENING, FASTEST_LENGTHENING);
		reading->frames = (uint32_t)state->frames;
		reading->ramp.from = (float)(state->frames - reading->frames);
		reading->ramp.to = reading->ramp.from + (float)step;
		state->frames = step == distance ? settings->frames : state->frames + step;
		return GLIDING;
	}
	if (state->fade == 1 && distance != 0) {
		state->old_frames = (uint32_t)state->frames;
		state->frames = settings->frames;
		state->fade = 0;
	}
	reading->frames = (uint32_t)state->frames;
	if (state->fade == 1)
		return STILL;
	reading->old_frames = state->old_frames;
	reading->ramp = fade_step(&state->fade, true, settings->fade_step);
	return FADING;
}

VEC_INLINE vec read_echo(const struct line *line, int channel, size_t frame,
			 const struct reading *reading, enum motion motion)
{
	vec echo = motion == GLIDING ? line_read_between(line, channel, frame, reading->frames,
							 ramp_at(reading->ramp, frame))
				     : line_read(line, channel, frame, reading->frames);
	if (motion == FADING) {
		vec old = line_read(line, channel, frame, reading->old_frames);
		echo = old + (echo - old) * vec_smoothstep(ramp_at(reading->ramp, frame));
	}
	return echo * ramp_at(reading->feedback, frame);
}

VEC_INLINE void run_feedback(struct node *node, const struct reading *reading, enum motion motion)
{
	const struct delay_state *state = node->state;
	struct line line = state->line;
	for (int channel = 0; channel < state->channel_count; channel++) {
		const float *in = signal_channel(node->in, channel);
		FOR_EACH_VEC(i) {
			vec sum = vec_load(in + i) + read_echo(&line, channel, i, reading, motion);
			vec_store(&node->out.samples[channel][i], sum);
			line_write(&line, channel, i, vec_bound(sum));
		}
	}
}

/* The first echo is on the left. */
VEC_INLINE void run_pingpong(struct node *node, const struct reading *reading, enum motion motion)
{
	struct line line = ((struct delay_state *)node->state)->line;
	FOR_EACH_VEC(i) {
		vec left = vec_load(signal_channel(node->in, 0) + i);
		vec right = vec_load(signal_channel(node->in, 1) + i);
		vec left_echo = read_echo(&line, 0, i, reading, motion);
		vec right_echo = read_echo(&line, 1, i, reading, motion);
		vec_store(&node->out.samples[0][i], left + left_echo);
		vec_store(&node->out.samples[1][i], right + right_echo);
		line_write(&line, 0, i, vec_bound(0.5F * (left + right) + right_echo));
		line_write(&line, 1, i, left_echo);
	}
}

/* It sleeps once the whole line has been filled with silence. */
static void watch_tail(struct node *node)
{
	struct delay_state *state = node->state;
	bool quiet = node->in->channels == 0 &&
		     buffer_peak(node->out.samples[0], (size_t)node->out.channels * BLOCK_FRAMES) <
			     SILENCE;
	state->quiet_frames = quiet ? state->quiet_frames + BLOCK_FRAMES : 0;
	if (state->quiet_frames > state->line.memory.capacity)
		state->channel_count = 0;
}

static void process_node(struct node *node)
{
	const struct delay_settings *settings = node->settings;
	struct delay_state *state = node->state;
	if (node->in->channels == 2 && state->channel_count == 1)
		line_copy_left_to_right(&state->line);
	if (node->in->channels > state->channel_count)
		state->channel_count = settings->pingpong ? 2 : node->in->channels;
	node->out.channels = state->channel_count;
	if (state->channel_count == 0)
		return;
	struct reading reading = {
		.feedback = smooth_step(&state->feedback, settings->feedback, settings->smoothing)};
	enum motion motion = move_tap(state, settings, &reading);
	if (settings->pingpong)
		run_pingpong(node, &reading, motion);
	else if (motion == STILL)
		run_feedback(node, &reading, STILL);
	else
		run_feedback(node, &reading, motion);
	line_advance(&state->line);
	watch_tail(node);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++)
		process_node(nodes[i]);
}

const struct module delay_module = {
	.settings_size = sizeof(struct delay_settings),
	.state_size = sizeof(struct delay_state),
	.renew_on_subtype = true,
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
