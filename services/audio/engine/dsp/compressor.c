/* The gain is worked out in decibels once a step, and moves in straight lines between. A peak is
 * held for half a period of the lowest bass, so that a steady note gets a steady gain. */
#include "audio/engine/dsp/compressor.h"

#define STEP_FRAMES 16
#define KNEE_DB 8.0F
#define HOLD_SECONDS 0.018
#define NEGLIGIBLE_DB 1e-3F
#define DB_PER_OCTAVE 6.0206F

static float step_coefficient(double seconds, double rate)
{
	return (float)(1 - exp(-STEP_FRAMES / (fmax(seconds, 2e-4) * rate)));
}

void compressor_design(struct compressor_settings *settings, double threshold_db, double ratio,
		       double attack_seconds, double release_seconds, double makeup_db, double rate)
{
	*settings = (struct compressor_settings){
		.threshold_db = (float)threshold_db,
		.slope = (float)(1 - 1 / fmax(ratio, 1)),
		.makeup_db = (float)makeup_db,
		.attack = step_coefficient(attack_seconds, rate),
		.release = step_coefficient(release_seconds, rate),
		.smoothing = smooth_coefficient(SMOOTH_SECONDS, rate),
		.hold_steps = (int)(HOLD_SECONDS * rate / STEP_FRAMES),
	};
}

static float wanted_reduction_db(const struct compressor_settings *settings, float peak)
{
	float over_db = DB_PER_OCTAVE * log2f(fmaxf(peak, SILENCE)) - settings->threshold_db;
	float in_knee_db = CLAMP(over_db + KNEE_DB / 2, 0, KNEE_DB);
	return settings->slope *
	       (in_knee_db * in_knee_db / (2 * KNEE_DB) + fmaxf(over_db - KNEE_DB / 2, 0));
}

static void follow(struct compressor *compressor, const struct compressor_settings *settings,
		   float peak)
{
	float wanted_db = wanted_reduction_db(settings, peak);
	if (wanted_db > 0 && wanted_db > compressor->held_db - 0.1F)
		compressor->hold_left = settings->hold_steps;
	else if (compressor->hold_left > 0)
		compressor->hold_left--;
	else
		compressor->held_db += settings->release * (wanted_db - compressor->held_db);
	compressor->held_db = fmaxf(compressor->held_db, wanted_db);
	compressor->reduction_db +=
		settings->attack * (compressor->held_db - compressor->reduction_db);
	if (compressor->held_db + compressor->reduction_db < NEGLIGIBLE_DB)
		compressor->held_db = compressor->reduction_db = 0;
}

void compressor_process(struct compressor *compressor, const struct compressor_settings *settings,
			const struct signal *in, struct signal *out)
{
	if (!compressor->started) {
		compressor->started = true;
		compressor->gain = exp2f(settings->makeup_db / DB_PER_OCTAVE);
		smooth_jump(&compressor->makeup_db, settings->makeup_db);
	}
	struct ramp makeup_db =
		smooth_step(&compressor->makeup_db, settings->makeup_db, settings->smoothing);
	bool idle = compressor->held_db == 0 && makeup_db.from == makeup_db.to;
	if (idle && (in->channels == 0 || settings->slope == 0)) {
		signal_scale(out, in, (struct ramp){compressor->gain, compressor->gain});
		return;
	}
	out->channels = in->channels;
	for (size_t start = 0; start < BLOCK_FRAMES; start += STEP_FRAMES) {
		float peak = 0;
		for (int channel = 0; channel < in->channels; channel++)
			peak = fmaxf(peak, buffer_peak(in->samples[channel] + start, STEP_FRAMES));
		follow(compressor, settings, fminf(peak, 1 / SILENCE));
		float share = (float)(start + STEP_FRAMES) / BLOCK_FRAMES;
		float db = makeup_db.from + (makeup_db.to - makeup_db.from) * share -
			   compressor->reduction_db;
		float from = compressor->gain;
		compressor->gain = exp2f(db / DB_PER_OCTAVE);
		float slope = (compressor->gain - from) / STEP_FRAMES;
		for (int channel = 0; channel < in->channels; channel++) {
			for (size_t i = 0; i < STEP_FRAMES; i += VEC_LANES)
				vec_store(
					out->samples[channel] + start + i,
					vec_load(in->samples[channel] + start + i) *
						(from + (vec_indices() + (float)(i + 1)) * slope));
		}
	}
}
