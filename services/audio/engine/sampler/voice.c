/* A voice from block to block. */
#include <string.h>

#include "audio/engine/sampler/voice.h"

#define GLIDE_SECONDS 0.004F
#define WIDEST_CENTS 12000
/* A flat low-pass above this is not heard, and is left out until it comes down. */
#define OPEN_CUTOFF_CENTS 13490
#define BUTTERWORTH_Q 0.70710678F

/* What the envelopes and LFOs add in this block. */
struct motion {
	float pitch_cents;
	float cutoff_cents;
	float volume_db;
};

/* Returns whether it had to write `levels`. */
static bool run_envelope(struct voice *voice, int index, uint32_t first, const struct block *block,
			 float *levels)
{
	struct envelope_run *run = &voice->envelopes[index];
	bool releases =
		run->stage < STAGE_RELEASE && voice->release_frame < block->frame + BLOCK_FRAMES;
	bool by_frame =
		first > 0 || (index == 0 && voice->fade_frame < block->frame + BLOCK_FRAMES);
	if (!releases && !by_frame && envelope_skip_block(run))
		return false;
	struct envelope_plan plan = {&voice->values.envelopes[index], voice->region->slopes[index],
				     block->rate};
	uint32_t split =
		releases ? (uint32_t)MAX(voice->release_frame - block->frame, first) : BLOCK_FRAMES;
	memset(levels, 0, first * sizeof(float));
	envelope_render(run, &plan, levels, first, split);
	if (releases)
		envelope_release(run, &plan);
	envelope_render(run, &plan, levels, split, BLOCK_FRAMES);
	return true;
}

static void add_envelopes(struct voice *voice, const struct block *block, struct voice_block *next,
			  struct motion *motion)
{
	for (int i = 1; i < BANK_ENVELOPES; i++) {
		if (!(voice->envelope_mask & 1 << i))
			continue;
		run_envelope(voice, i, next->first, block, next->levels);
		float level = envelope_value(&voice->envelopes[i], voice->region->slopes[i]);
		motion->pitch_cents += level * voice->values.envelopes[i].to_pitch;
		motion->cutoff_cents += level * voice->values.envelopes[i].to_cutoff;
	}
}

/* Both waves start at 0 and rise. */
static float wave_at(float phase, bool triangle)
{
	float line = phase < 0.25F ? 4 * phase : phase < 0.75F ? 2 - 4 * phase : 4 * phase - 4;
	float square = line * line;
	return triangle ? line : line * (1.5706268F + square * (0.0727102F * square - 0.6432292F));
}

static void add_lfos(struct voice *voice, const struct block *block, struct motion *motion)
{
	float block_seconds = BLOCK_FRAMES / block->rate;
	float age = (float)(block->frame + BLOCK_FRAMES - voice->start_frame) / block->rate;
	for (int i = 0; i < BANK_LFOS; i++) {
		const struct bank_lfo *lfo = &voice->values.lfos[i];
		float running = age - lfo->delay;
		if (!(voice->lfo_mask & 1 << i) || !(running > 0))
			continue;
		float hz = lfo->hz > 0 ? MIN(lfo->hz, 1000) : 0;
		float phase = voice->lfo_phases[i] + hz * MIN(running, block_seconds);
		voice->lfo_phases[i] = phase - (float)(int)phase;
		float value = wave_at(voice->lfo_phases[i], voice->region->triangle_lfos);
		if (running < lfo->fade)
			value *= running / lfo->fade;
		motion->pitch_cents += value * lfo->to_pitch;
		motion->cutoff_cents += value * lfo->to_cutoff;
		motion->volume_db += value * lfo->to_volume_db;
	}
}

static bool approach(float *value, float goal, float share, float near)
{
	*value += (goal - *value) * share;
	if (fabsf(goal - *value) <= near)
		*value = goal;
	return *value != goal;
}

static void glide(struct voice *voice, float rate)
{
	float share = BLOCK_FRAMES / (BLOCK_FRAMES + GLIDE_SECONDS * rate);
	voice->gliding = approach(&voice->cutoff_cents, voice->values.cutoff_cents, share, 0.5F);
	for (int i = 0; i < 4; i++)
		voice->gliding |=
			approach(&voice->gains[i / 2][i % 2], voice->goal_gains[i / 2][i % 2],
				 share, 1e-5F + 1e-4F * voice->goal_gains[i / 2][i % 2]);
}

static void set_step(struct voice *voice, float cents, float rate)
{
	if (cents == voice->stepped_cents)
		return;
	voice->stepped_cents = cents;
	cents = cents > -WIDEST_CENTS ? MIN(cents, WIDEST_CENTS) : -WIDEST_CENTS;
	double step = exp2f(cents / 1200) * voice->rig->samples[voice->region->sample].rate / rate;
	voice->head.step = MIN(step, 4096);
}

static void design_filter(struct voice *voice, float cents, float rate)
{
	const struct bank_region *region = voice->region;
	float resonance_db = voice->values.resonance_db;
	bool open = region->filter == BANK_FILTER_LOW && cents >= OPEN_CUTOFF_CENTS &&
		    resonance_db <= 0 && !(voice->section_mask & 1);
	if (open || cents == voice->designed_cents)
		return;
	voice->designed_cents = cents;
	float hz = BANK_CUTOFF_BASE_HZ * exp2f(cents / 1200);
	float cutoff = hz > 5 ? MIN(hz / rate, 0.45F) : 5 / rate;
	float q = BUTTERWORTH_Q * (resonance_db > 0 ? powf(10, MIN(resonance_db, 60) / 20) : 1);
	voice->sections[0] = region->poles == 1 ? section_one_pole(region->filter, cutoff)
						: section_filter(region->filter, cutoff, q);
	voice->section_mask |= 1;
	for (int i = 1; i < region->poles / 2; i++) {
		voice->sections[i] = section_filter(region->filter, cutoff, BUTTERWORTH_Q);
		voice->section_mask |= (uint8_t)(1 << i);
	}
}

static void apply_fade(struct voice *voice, const struct block *block, float *levels)
{
	float elapsed = (float)(block->frame - voice->fade_frame);
	for (int i = 0; i < BLOCK_FRAMES; i++) {
		float left = CLAMP(1 - (elapsed + (float)i) / voice->fade_frames, 0, 1);
		levels[i] *= left * left * (3 - 2 * left);
	}
	voice->head.finished |= elapsed + BLOCK_FRAMES >= voice->fade_frames;
}

static struct ramp run_loudness(struct voice *voice, float volume_db, const struct block *block,
				struct voice_block *next)
{
	struct ramp tremolo = {voice->tremolo, 1};
	if (volume_db != 0)
		tremolo.to = exp2f((volume_db < 48 ? volume_db : 48) / 6.0206F);
	voice->tremolo = tremolo.to;
	float before = voice->envelopes[0].level;
	next->shaped = run_envelope(voice, 0, next->first, block, next->levels);
	voice->head.finished |= voice->envelopes[0].stage == STAGE_DONE;
	if (voice->fade_frame < block->frame + BLOCK_FRAMES)
		apply_fade(voice, block, next->levels);
	if (next->shaped)
		return tremolo;
	return (struct ramp){tremolo.from * before, tremolo.to * voice->envelopes[0].level};
}

bool voice_advance(struct voice *voice, const struct block *block, struct voice_block *next)
{
	if (voice->head.finished || voice->start_frame >= block->frame + BLOCK_FRAMES)
		return false;
	next->first = voice->started ? 0 : (uint32_t)MAX(voice->start_frame - block->frame, 0);
	voice->started = true;
	struct motion motion = {0};
	if (voice->envelope_mask)
		add_envelopes(voice, block, next, &motion);
	if (voice->lfo_mask)
		add_lfos(voice, block, &motion);
	struct ramp level = run_loudness(voice, motion.volume_db, block, next);
	for (int i = 0; i < 4; i++)
		next->gains[i / 2][i % 2].from = level.from * voice->gains[i / 2][i % 2];
	if (voice->gliding)
		glide(voice, block->rate);
	for (int i = 0; i < 4; i++)
		next->gains[i / 2][i % 2].to = level.to * voice->gains[i / 2][i % 2];
	set_step(voice, voice->base_cents + voice->bus->pitch_cents.value + motion.pitch_cents,
		 block->rate);
	if (voice->region->filter != BANK_FILTER_NONE)
		design_filter(voice, voice->cutoff_cents + motion.cutoff_cents, block->rate);
	if (voice->release_frame <= block->frame && voice->region->loop == BANK_LOOP_WHILE_HELD)
		voice->head.laps_left = 0;
	return true;
}
