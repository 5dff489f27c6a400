/* From a region's modulated values to what a voice keeps. */
#include <string.h>

#include "audio/engine/sampler/voice.h"

#define LONGEST_DELAY_SECONDS 100
#define LOUDEST_GAIN 1000
/* The least that keeps a start in the middle of a sample, and a fall, from clicking. */
#define LEAST_ATTACK_SECONDS 0.001F
#define LEAST_FALL_SECONDS 0.015F

/* Unlike CLAMP(), it turns a NaN into `low`. */
static float within(float value, float low, float high)
{
	return fminf(fmaxf(value, low), high);
}

void pan_gains(float pan, float gains[2])
{
	float angle = (within(pan, -1, 1) + 1) * (float)M_PI_4;
	gains[0] = pan == 0 ? 1 : (float)M_SQRT2 * sinf((float)M_PI_2 - angle);
	gains[1] = pan == 0 ? 1 : (float)M_SQRT2 * sinf(angle);
}

static void aim_gains(struct voice *voice)
{
	const struct bank_values *values = &voice->values;
	float gain = within(values->amplitude * powf(10, values->volume_db / 20), 0, LOUDEST_GAIN);
	bool stereo = voice->head.channel_count == 2;
	float crossed = stereo ? (1 - within(values->width, -1, 1)) / 2 : 0;
	float pans[2];
	float positions[2];
	pan_gains(values->pan, pans);
	pan_gains(values->position, positions);
	for (int side = 0; side < 2; side++) {
		float total = gain * pans[side] * positions[side];
		voice->goal_gains[stereo ? side : 0][side] = total * (1 - crossed);
		voice->goal_gains[stereo ? !side : 1][side] = total * crossed;
	}
}

static void design_bands(struct voice *voice, float rate)
{
	for (int i = 0; i < BANK_BANDS; i++) {
		const struct bank_band *band = &voice->values.bands[i];
		uint8_t bit = (uint8_t)(1 << (VOICE_FILTER_SECTIONS + i));
		if (band->gain_db == 0 && !(voice->section_mask & bit))
			continue;
		float ratio = exp2f(within(band->octaves, 0.001F, 8));
		voice->section_mask |= bit;
		voice->sections[VOICE_FILTER_SECTIONS + i] =
			section_bell(within(band->hz, 1, rate) / rate, sqrtf(ratio) / (ratio - 1),
				     within(band->gain_db, -96, 48));
	}
}

static void find_moving_parts(struct voice *voice)
{
	bool filtered = voice->region->filter != BANK_FILTER_NONE;
	voice->lfo_mask = 0;
	for (int i = 0; i < BANK_LFOS; i++) {
		const struct bank_lfo *lfo = &voice->values.lfos[i];
		if (lfo->to_pitch != 0 || lfo->to_volume_db != 0 ||
		    (filtered && lfo->to_cutoff != 0))
			voice->lfo_mask |= (uint8_t)(1 << i);
	}
	for (int i = 1; i < BANK_ENVELOPES; i++) {
		const struct bank_envelope *envelope = &voice->values.envelopes[i];
		if (envelope->to_pitch != 0 || (filtered && envelope->to_cutoff != 0))
			voice->envelope_mask |= (uint8_t)(1 << i);
	}
}

void voice_follow(struct voice *voice, const struct controllers *controllers, float rate)
{
	struct bank_values *values = &voice->values;
	modulate(&voice->rig->bank, voice->region, controllers, &voice->stroke, values);
	float bend = values->bend_cents;
	if (values->bend_step_cents > 1)
		bend = roundf(bend / values->bend_step_cents) * values->bend_step_cents;
	voice->base_cents = values->pitch_cents + bend + voice->stroke.detune_cents;
	values->cutoff_cents = within(values->cutoff_cents, -24000, 48000);
	struct bank_envelope *loudness = &values->envelopes[0];
	loudness->decay = fmaxf(loudness->decay, LEAST_FALL_SECONDS);
	if (values->offset_frames >= 1 || loudness->delay > 0)
		loudness->attack = fmaxf(loudness->attack, LEAST_ATTACK_SECONDS);
	aim_gains(voice);
	design_bands(voice, rate);
	find_moving_parts(voice);
	voice->designed_cents = NAN;
	voice->gliding = true;
}

static void place_head(struct voice *voice)
{
	const struct bank_region *region = voice->region;
	const struct sample *sample = &voice->rig->samples[region->sample];
	bool loops = region->loop == BANK_LOOP_ALWAYS || region->loop == BANK_LOOP_WHILE_HELD;
	voice->head = (struct playhead){
		.channels = {sample->channels[0], sample->channels[1]},
		.channel_count = sample->channel_count,
		.end = (int32_t)region->end,
		.loop_start = (int32_t)region->loop_start,
		.loop_end = (int32_t)region->loop_end,
		.laps_left = loops ? ENDLESS_LAPS : region->repeats,
	};
}

static int64_t delay_frames(const struct bank_values *values, int64_t frame,
			    const struct block *block)
{
	double frames = within(values->delay_seconds, 0, LONGEST_DELAY_SECONDS) * block->rate;
	if (values->sync_beats > 0) {
		double beat = block->beat + (double)(frame - block->frame) * block->beats_per_frame;
		double grid = within(values->sync_beats, 1e-3F, 32);
		double due =
			ceil(beat / grid - 1e-4) * grid + within(values->sync_offset_beats, 0, 32);
		frames += fmax(due - beat, 0) / block->beats_per_frame;
	}
	return llround(frames);
}

void voice_start(struct voice *voice, const struct rig *rig, const struct bank_region *region,
		 const struct controllers *controllers, const struct stroke *stroke, int64_t frame,
		 const struct block *block)
{
	*voice = (struct voice){
		.rig = rig,
		.region = region,
		.stroke = *stroke,
		.bus = &rig->buses[region->strip],
		.release_frame = NEVER,
		.fade_frame = NEVER,
		.tremolo = 1,
		.stepped_cents = NAN,
		.fresh_sections = UINT8_MAX,
	};
	place_head(voice);
	voice_follow(voice, controllers, block->rate);
	memcpy(voice->gains, voice->goal_gains, sizeof(voice->gains));
	voice->cutoff_cents = voice->values.cutoff_cents;
	voice->start_frame = frame + delay_frames(&voice->values, frame, block);
	voice->head.position = fmin(floor(fmax(voice->values.offset_frames, 0)), region->end);
	if (voice->head.position >= region->loop_end)
		voice->head.laps_left = 0;
	for (int i = 0; i < BANK_ENVELOPES; i++)
		envelope_start(&voice->envelopes[i],
			       &(struct envelope_plan){&voice->values.envelopes[i],
						       region->slopes[i], block->rate});
}

void voice_fade(struct voice *voice, int64_t frame, float seconds, float rate)
{
	if (frame <= voice->start_frame)
		voice->head.finished = true;
	if (voice->fade_frame != NEVER)
		return;
	voice->fade_frame = frame;
	voice->fade_frames = within(seconds, VOICE_FADE_SECONDS, LONGEST_DELAY_SECONDS) * rate;
}

void voice_release(struct voice *voice, int64_t frame, float rate)
{
	if (!(voice->values.envelopes[0].release >= LEAST_FALL_SECONDS) ||
	    frame < voice->start_frame)
		voice_fade(voice, frame, VOICE_FADE_SECONDS, rate);
	else if (voice->release_frame == NEVER)
		voice->release_frame = frame;
}
