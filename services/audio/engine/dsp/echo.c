/* At rest the delay is a whole number of frames, so that repeats are exact copies however many
 * there are. A new time is reached by a crossfade between two taps, or by gliding like tape. */
#include "audio/engine/dsp/echo.h"

/* The read head may run at half speed, or at double. */
#define FASTEST_LENGTHENING (0.5 * BLOCK_FRAMES)
#define FASTEST_SHORTENING (1.0 * BLOCK_FRAMES)

enum motion {
	RESTING, /* the feedback is steady too */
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

void echo_prepare(struct echo_settings *settings, struct preparation *preparation, int slot,
		  double seconds, double feedback)
{
	settings->frames = fmax(round(seconds * preparation->rate), LINE_LEAST_FRAMES);
	struct line_memory line = line_prepare(preparation, slot, settings->frames);
	settings->memory.samples = line.samples;
	settings->memory.capacity = line.capacity;
	settings->feedback = (float)feedback;
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	settings->fade_step = fade_step_size(SMOOTH_SECONDS, preparation->rate);
}

static enum motion move_tap(struct echo *echo, const struct echo_settings *settings,
			    struct reading *reading)
{
	double distance = settings->frames - echo->frames;
	bool between_frames =
		echo->frames != floor(echo->frames) || settings->frames != floor(settings->frames);
	if (echo->fade == 1 && (between_frames || (distance != 0 && settings->glide > 0))) {
		double step = distance * (settings->glide > 0 ? settings->glide : 1);
		step = fabs(distance) < 0.01
			       ? distance
			       : CLAMP(step, -FASTEST_SHORTENING, FASTEST_LENGTHENING);
		reading->frames = (uint32_t)echo->frames;
		reading->ramp.from = (float)(echo->frames - reading->frames);
		reading->ramp.to = reading->ramp.from + (float)step;
		echo->frames = step == distance ? settings->frames : echo->frames + step;
		return GLIDING;
	}
	if (echo->fade == 1 && distance != 0) {
		echo->old_frames = (uint32_t)echo->frames;
		echo->frames = settings->frames;
		echo->fade = 0;
	}
	reading->frames = (uint32_t)echo->frames;
	if (echo->fade == 1)
		return STILL;
	reading->old_frames = echo->old_frames;
	reading->ramp = fade_step(&echo->fade, true, settings->fade_step);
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
	return motion == RESTING ? echo * reading->feedback.to
				 : echo * ramp_at(reading->feedback, frame);
}

VEC_INLINE void run_feedback(const struct echo *echo, const struct reading *reading,
			     enum motion motion, const struct signal *in, struct signal *out)
{
	struct line line = echo->line;
	for (int channel = 0; channel < echo->channel_count; channel++) {
		const float *dry = signal_channel(in, channel);
		FOR_EACH_VEC(i) {
			vec sum = vec_load(dry + i) + read_echo(&line, channel, i, reading, motion);
			vec_store(&out->samples[channel][i], sum);
			line_write(&line, channel, i, vec_bound(sum));
		}
	}
}

/* The first echo is on the left. */
VEC_INLINE void run_pingpong(const struct echo *echo, const struct reading *reading,
			     enum motion motion, const struct signal *in, struct signal *out)
{
	struct line line = echo->line;
	FOR_EACH_VEC(i) {
		vec left = vec_load(signal_channel(in, 0) + i);
		vec right = vec_load(signal_channel(in, 1) + i);
		vec left_echo = read_echo(&line, 0, i, reading, motion);
		vec right_echo = read_echo(&line, 1, i, reading, motion);
		vec_store(&out->samples[0][i], left + left_echo);
		vec_store(&out->samples[1][i], right + right_echo);
		line_write(&line, 0, i, vec_bound(0.5F * (left + right) + right_echo));
		line_write(&line, 1, i, left_echo);
	}
}

static void wake(struct echo *echo, const struct echo_settings *settings)
{
	smooth_jump(&echo->feedback, settings->feedback);
	echo->frames = settings->frames;
	echo->fade = 1;
	echo->rests = false;
}

static __attribute__((noinline)) void run_moving(struct echo *echo,
						 const struct echo_settings *settings,
						 const struct signal *in, struct signal *out)
{
	struct reading reading = {
		.feedback = smooth_step(&echo->feedback, settings->feedback, settings->smoothing)};
	enum motion motion = move_tap(echo, settings, &reading);
	echo->rests = motion == STILL && reading.feedback.from == reading.feedback.to;
	if (settings->pingpong)
		run_pingpong(echo, &reading, motion, in, out);
	else
		run_feedback(echo, &reading, motion, in, out);
}

VEC_INLINE void run_resting(const struct echo *echo, const struct echo_settings *settings,
			    const struct signal *in, struct signal *out)
{
	struct reading reading = {.frames = (uint32_t)echo->frames,
				  .feedback = {settings->feedback, settings->feedback}};
	if (settings->pingpong)
		run_pingpong(echo, &reading, RESTING, in, out);
	else
		run_feedback(echo, &reading, RESTING, in, out);
}

void echo_process(struct echo *echo, const struct echo_settings *settings, const struct signal *in,
		  struct signal *out)
{
	if (in->channels > echo->channel_count) {
		if (echo->channel_count == 0)
			wake(echo, settings);
		else
			line_copy_left_to_right(&echo->line);
		echo->channel_count = settings->pingpong ? 2 : in->channels;
	}
	out->channels = echo->channel_count;
	if (echo->channel_count == 0)
		return;
	if (echo->rests && echo->frames == settings->frames &&
	    smooth_rests_at(&echo->feedback, settings->feedback))
		run_resting(echo, settings, in, out);
	else
		run_moving(echo, settings, in, out);
	line_advance(&echo->line);
	for (int channel = 0; channel < echo->channel_count; channel++)
		line_prefetch(&echo->line, channel, (uint32_t)echo->frames);
	if (line_has_emptied(&echo->line, in, out))
		echo->channel_count = 0;
}
