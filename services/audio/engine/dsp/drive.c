/* The curve is x / sqrt(1 + x²), at four times the rate. Each value is the curve's mean between two
 * samples, from its antiderivative, which takes away most of what would still fold back. The four
 * phases are kept as four signals, so everything is vectorised along time. */
#include "audio/engine/dsp/drive.h"

#include "audio/engine/dsp/sinc.h"

#define TAPS DRIVE_LATENCY_FRAMES
#define PHASES DRIVE_OVERSAMPLING
#define ORDINARY_PEAK 0.4F

/* The mean costs half a step of the high rate, which the first filter gives back; so the latency
 * is a whole number of frames. */
void drive_design(struct drive_settings *settings, double drive_db, double mix, double rate)
{
	settings->drive_db = (float)drive_db;
	settings->mix = (float)mix;
	settings->unity = ORDINARY_PEAK;
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, rate);
	settings->fade_step = fade_step_size(CROSSFADE_SECONDS, rate);
	for (int phase = 0; phase < PHASES; phase++) {
		for (int tap = 0; tap < TAPS; tap++) {
			double time = tap - TAPS / 2.0;
			settings->up[phase][tap] =
				(float)windowed_sinc(time + (phase + 0.5) / PHASES, TAPS / 2.0);
			settings->down[phase][tap] =
				(float)windowed_sinc(time + 1 - (double)phase / PHASES,
						     TAPS / 2.0) /
				PHASES;
		}
	}
}

/* taps[0] weighs the newest frame. */
VEC_INLINE vec convolve(const float *taps, const float *newest)
{
	vec sums[2] = {0};
#pragma GCC unroll 16
	for (int tap = 0; tap < TAPS; tap++)
		sums[tap % 2] += taps[tap] * vec_load(newest - tap);
	return sums[0] + sums[1];
}

static void shape(struct drive_channel *channel, const struct drive_settings *settings,
		  struct ramp gain)
{
	float last_phase[1 + BLOCK_FRAMES];
	last_phase[0] = channel->last;
	FOR_EACH_VEC(i) {
		vec values[PHASES];
		for (int phase = 0; phase < PHASES; phase++)
			values[phase] = convolve(settings->up[phase], channel->in + TAPS + i) *
					ramp_at(gain, i);
		vec_store(last_phase + 1 + i, values[PHASES - 1]);
		vec before = vec_load(last_phase + i);
		vec root_before = vec_sqrt(1 + before * before);
		for (int phase = 0; phase < PHASES; phase++) {
			vec root = vec_sqrt(1 + values[phase] * values[phase]);
			vec_store(channel->shaped[phase] + TAPS + i,
				  (values[phase] + before) / (root + root_before));
			before = values[phase];
			root_before = root;
		}
	}
	channel->last = last_phase[BLOCK_FRAMES];
}

struct motion {
	struct ramp gain;
	struct ramp level;
	struct ramp mix;
	struct ramp fade;
};

static void run_channel(struct drive_channel *channel, const struct drive_settings *settings,
			const struct motion *motion, float *out)
{
	shape(channel, settings, motion->gain);
	FOR_EACH_VEC(i) {
		vec wet = {0};
		for (int phase = 0; phase < PHASES; phase++)
			wet += convolve(settings->down[phase],
					channel->shaped[phase] + TAPS + i - 1);
		vec late = vec_mix(vec_load(channel->in + i), wet * ramp_at(motion->level, i),
				   ramp_at(motion->mix, i));
		vec_store(out + i, vec_mix(vec_load(channel->in + TAPS + i), late,
					   vec_smoothstep(ramp_at(motion->fade, i))));
	}
	memcpy(channel->in, channel->in + BLOCK_FRAMES, TAPS * sizeof(float));
	for (int phase = 0; phase < PHASES; phase++)
		memcpy(channel->shaped[phase], channel->shaped[phase] + BLOCK_FRAMES,
		       TAPS * sizeof(float));
}

static struct motion move(struct drive *drive, const struct drive_settings *settings,
			  struct ramp drive_db, struct ramp mix)
{
	struct ramp unity = smooth_step(&drive->unity, settings->unity, settings->smoothing);
	struct ramp gain = {exp2f(drive_db.from / 6.0206F), exp2f(drive_db.to / 6.0206F)};
	return (struct motion){
		.gain = gain,
		.level = {hypotf(1 / gain.from, unity.from), hypotf(1 / gain.to, unity.to)},
		.mix = mix,
		.fade = fade_step(&drive->fade, settings->mix > 0, settings->fade_step),
	};
}

void drive_start(struct drive *drive, const struct drive_settings *settings, bool fade_in)
{
	drive->started = true;
	drive->channel_count = 0;
	drive->fade = settings->mix > 0 && !fade_in ? 1.0F : 0.0F;
	smooth_jump(&drive->drive_db, settings->drive_db);
	smooth_jump(&drive->mix, settings->mix);
	smooth_jump(&drive->unity, settings->unity);
}

/* Its filters are shorter than a block, so one block of silence empties them. */
void drive_process_moving(struct drive *drive, const struct drive_settings *settings,
			  struct ramp drive_db, struct ramp mix, const struct signal *in,
			  struct signal *out)
{
	if (!drive->started)
		drive_start(drive, settings, false);
	int in_channels = in->channels;
	if ((drive->fade == 0 && settings->mix == 0) || in_channels + drive->channel_count == 0) {
		drive->channel_count = 0;
		drive->fade = settings->mix > 0 ? 1.0F : 0.0F;
		signal_copy(out, in);
		return;
	}
	if (drive->channel_count == 0)
		drive->channels[0] = (struct drive_channel){0};
	if (drive->channel_count < 2 && in_channels == 2)
		drive->channels[1] = drive->channels[0];
	int channels = MAX(in_channels, drive->channel_count);
	for (int channel = 0; channel < channels; channel++)
		memcpy(drive->channels[channel].in + TAPS, signal_channel(in, channel),
		       BLOCK_FRAMES * sizeof(float));
	struct motion motion = move(drive, settings, drive_db, mix);
	for (int channel = 0; channel < channels; channel++)
		run_channel(&drive->channels[channel], settings, &motion, out->samples[channel]);
	out->channels = channels;
	drive->channel_count = in_channels;
}

void drive_process(struct drive *drive, const struct drive_settings *settings,
		   const struct signal *in, struct signal *out)
{
	if (!drive->started)
		drive_start(drive, settings, false);
	drive_process_moving(drive, settings,
			     smooth_step(&drive->drive_db, settings->drive_db, settings->smoothing),
			     smooth_step(&drive->mix, settings->mix, settings->smoothing), in, out);
}
