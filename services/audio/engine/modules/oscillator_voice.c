/* The sound of the Oscillator's voices. */
#include "audio/engine/dsp/random.h"
#include "audio/engine/dsp/waves.h"
#include "audio/engine/modules/oscillator.h"

#define NOISE_RMS 0.28F

static float pitch_of(const struct oscillator_settings *settings, const struct note *note,
		      size_t partial)
{
	double pitch =
		mapping_snap(settings->scale, note->key + (note->relative ? settings->note : 0));
	pitch += settings->intervals[partial];
	if (partial > 0 && settings->subs_in_scale)
		pitch = mapping_snap(settings->scale, pitch);
	return (float)pitch + settings->detunes[partial];
}

/* At half the rate a wave stands still at zero, so pitches beyond it are silent. */
static uint32_t increment_of(float pitch, float rate)
{
	return (uint32_t)fmin(mapping_note_hz(pitch) / rate * PHASE_CYCLE + 0.5, HALF_CYCLE);
}

void oscillator_start_voice(struct node *node, int index, const struct note *note,
			    const struct block *block)
{
	const struct oscillator_settings *settings = node->settings;
	struct oscillator_state *state = node->state;
	struct voice *voice = &state->voices[index];
	bool glides = settings->glide > 0 && index == 0 && voice->partials[0].increment;
	for (uint32_t i = 0; i < PARTIALS; i++) {
		struct partial *partial = &voice->partials[i];
		if (voice->contour.level == 0)
			partial->phase = 0;
		if (!partial->noise_counter)
			partial->noise_counter =
				random_hash((uint32_t)node->id * VOICES * PARTIALS +
					    (uint32_t)index * PARTIALS + i + 1);
		if (!glides) {
			smooth_jump(&partial->pitch, pitch_of(settings, note, i));
			partial->increment = increment_of(partial->pitch.value, block->rate);
		}
	}
	voice->note = *note;
	voice->in_tune = !glides;
	voice->droning = false;
	contour_trigger(&voice->contour, note->velocity);
	state->active |= 1U << index;
}

/* A partial's course through a block: its increment changes by `bend` each frame. */
struct course {
	uint32_t phase;
	uint32_t increment;
	uint32_t bend;
};

VEC_INLINE vec wave_at(enum wave wave, uvec phase, float sharpness, bool overlap)
{
	return wave == WAVE_SINE  ? wave_sine(phase)
	       : wave == WAVE_SAW ? wave_saw(phase, sharpness, overlap)
				  : wave_square(phase, sharpness, overlap);
}

VEC_INLINE void add_wave(float *sum, enum wave wave, bool overlap, struct course course,
			 struct ramp gain)
{
	uvec frames = {VEC_INDICES};
	uvec phase =
		course.phase + frames * course.increment + frames * (frames - 1) / 2 * course.bend;
	uvec advance = VEC_LANES * (course.increment + frames * course.bend) +
		       VEC_LANES * (VEC_LANES - 1) / 2 * course.bend;
	float sharpness = edge_sharpness(course.increment + BLOCK_FRAMES / 2 * course.bend);
	FOR_EACH_VEC(i) {
		vec value = wave_at(wave, phase, sharpness, overlap);
		vec_store(sum + i, vec_load(sum + i) + value * ramp_at(gain, i));
		phase += advance;
		advance += VEC_LANES * VEC_LANES * course.bend;
	}
}

/* Towards half the rate every wave is a sine, which fades away. */
static void add_high_wave(float *sum, enum wave wave, struct course course, struct ramp gain)
{
	static const float fundamentals[] = {[WAVE_SINE] = 1, [WAVE_SAW] = 0.5F, [WAVE_SQUARE] = 1};
	float level =
		fundamentals[wave] * fminf(10 * (1 - (float)course.increment / HALF_CYCLE), 1);
	add_wave(sum, WAVE_SINE, false, course, (struct ramp){gain.from * level, gain.to * level});
}

/* The gain makes up for what the low-pass takes, so noise is about as loud at any pitch. */
static void add_noise(float *sum, struct partial *partial, struct ramp gain, uint32_t from,
		      uint32_t to)
{
	float cutoff = fmaxf((float)(partial->increment / PHASE_CYCLE), 1e-4F);
	struct svf svf = svf_design(cutoff, (float)M_SQRT2);
	float level = NOISE_RMS * sqrtf(3 / fminf(2.22F * cutoff, 1));
	for (uint32_t i = from; i < to; i++) {
		float noise = svf_lowpass(&svf, &partial->noise,
					  level * random_signed(partial->noise_counter++));
		sum[i] +=
			noise * (gain.from + (gain.to - gain.from) * (float)(i + 1) / BLOCK_FRAMES);
	}
}

static void add_tone(float *sum, enum wave wave, struct course course, struct ramp gain)
{
	bool overlap = course.increment >= EDGES_OVERLAP_INCREMENT;
	if (course.increment >= NO_HARMONICS_INCREMENT)
		add_high_wave(sum, wave, course, gain);
	else if (wave == WAVE_SINE)
		add_wave(sum, WAVE_SINE, false, course, gain);
	else if (overlap)
		add_wave(sum, wave, true, course, gain);
	else if (wave == WAVE_SAW)
		add_wave(sum, WAVE_SAW, false, course, gain);
	else
		add_wave(sum, WAVE_SQUARE, false, course, gain);
}

/* Moves each partial one block towards its pitch; its course gets the bend that leads there. */
static void tune(struct voice *voice, const struct oscillator_settings *settings,
		 struct course *courses, const struct block *block)
{
	voice->in_tune = true;
	for (size_t i = 0; i < PARTIALS; i++) {
		struct partial *partial = &voice->partials[i];
		float target = pitch_of(settings, &voice->note, i);
		smooth_step(&partial->pitch, target,
			    settings->glide > 0 ? settings->glide : settings->smoothing);
		voice->in_tune &= smooth_rests_at(&partial->pitch, target);
		partial->increment = increment_of(partial->pitch.value, block->rate);
		courses[i].bend = (uint32_t)(((int64_t)partial->increment - courses[i].increment) /
					     BLOCK_FRAMES);
	}
}

/* Adds the frames from `from` up to `to` of one voice to the node's output. */
static void add_voice(struct node *node, struct voice *voice, uint32_t from, uint32_t to,
		      const struct block *block)
{
	const struct oscillator_settings *settings = node->settings;
	struct oscillator_state *state = node->state;
	struct course courses[PARTIALS];
	for (size_t i = 0; i < PARTIALS; i++) {
		const struct partial *partial = &voice->partials[i];
		courses[i] = (struct course){partial->phase - from * partial->increment,
					     partial->increment};
	}
	if (!voice->in_tune && from == 0)
		tune(voice, settings, courses, block);
	for (size_t i = 0; i < PARTIALS; i++)
		voice->partials[i].phase = courses[i].phase + to * courses[i].increment +
					   to * (to - 1) / 2 * courses[i].bend;

	bool steady = to - from == BLOCK_FRAMES && contour_is_steady(&voice->contour);
	float level = steady ? voice->contour.level : 1;
	float *out = node->out.samples[0];
	_Alignas(64) float apart[BLOCK_FRAMES];
	float *sum = steady ? out : memset(apart, 0, sizeof(apart));
	for (const struct term *term = state->terms;
	     level != 0 && term < state->terms + state->term_count; term++) {
		struct ramp gain = {term->gain.from * level, term->gain.to * level};
		if (term->wave == WAVE_NOISE)
			add_noise(sum, &voice->partials[term->partial], gain, from, to);
		else
			add_tone(sum, term->wave, courses[term->partial], gain);
	}
	if (steady)
		return;
	_Alignas(64) float levels[BLOCK_FRAMES] = {0};
	contour_render(&voice->contour, voice->droning ? &settings->gate : &settings->envelope,
		       levels + from, to - from);
	FOR_EACH_VEC(i)
		vec_store(out + i, vec_load(out + i) + vec_load(apart + i) * vec_load(levels + i));
}

VEC_INLINE void hold_wave(float *out, enum wave wave, const struct held_tone *tone)
{
	uvec phase = tone->phase + (uvec){VEC_INDICES} * tone->increment;
	uint32_t advance = VEC_LANES * tone->increment;
	float sharpness = tone->sharpness;
	float gain = tone->gain;
	FOR_EACH_VEC(i) {
		vec_store(out + i, wave_at(wave, phase, sharpness, false) * gain);
		phase += advance;
	}
}

/* Most blocks of a low saw are a straight line. */
static bool is_between_edges(const struct held_tone *tone)
{
	uint64_t since_edge = tone->phase + HALF_CYCLE;
	uint64_t increment = tone->increment;
	return since_edge > EDGE_FRAMES * increment &&
	       since_edge + (BLOCK_FRAMES + EDGE_FRAMES) * increment < UINT32_MAX;
}

VEC_INLINE void hold_line(float *out, const struct held_tone *tone)
{
	uvec phase = tone->phase + (uvec){VEC_INDICES} * tone->increment;
	uint32_t advance = VEC_LANES * tone->increment;
	float gain = tone->gain;
	FOR_EACH_VEC(i) {
		vec_store(out + i, phase_signed(phase) * gain);
		phase += advance;
	}
}

void oscillator_hold(struct oscillator_state *state)
{
	const struct voice *voice = &state->voices[0];
	const struct term *term = &state->terms[0];
	const struct partial *partial = &voice->partials[term->partial];
	if (state->active != 1 || state->term_count != 1 || !state->gains_rest || state->bites ||
	    !voice->in_tune || voice->contour.stage != CONTOUR_SUSTAIN ||
	    term->wave == WAVE_NOISE || partial->increment >= EDGES_OVERLAP_INCREMENT)
		return;
	state->held = (struct held_tone){
		.on = true,
		.wave = term->wave,
		.phase = partial->phase,
		.increment = partial->increment,
		.sharpness = edge_sharpness(partial->increment),
		.gain = term->gain.to * voice->contour.level,
	};
}

void oscillator_let_go(struct oscillator_state *state)
{
	struct partial *partials = state->voices[0].partials;
	for (size_t i = 0; i < PARTIALS; i++)
		partials[i].phase += state->held.frames * partials[i].increment;
	state->held = (struct held_tone){0};
}

void oscillator_play_held(struct held_tone *tone, struct signal *out)
{
	out->channels = 1;
	if (tone->wave == WAVE_SINE)
		hold_wave(out->samples[0], WAVE_SINE, tone);
	else if (tone->wave == WAVE_SAW && is_between_edges(tone))
		hold_line(out->samples[0], tone);
	else if (tone->wave == WAVE_SAW)
		hold_wave(out->samples[0], WAVE_SAW, tone);
	else
		hold_wave(out->samples[0], WAVE_SQUARE, tone);
	tone->phase += BLOCK_FRAMES * tone->increment;
	tone->frames += BLOCK_FRAMES;
}

void oscillator_add_voices(struct node *node, uint32_t from, uint32_t to, const struct block *block)
{
	struct oscillator_state *state = node->state;
	if (from == to || !state->active)
		return;
	signal_widen(&node->out, 1);
	for (uint32_t left = state->active; left; left &= left - 1) {
		int index = __builtin_ctz(left);
		add_voice(node, &state->voices[index], from, to, block);
		if (state->voices[index].contour.stage == CONTOUR_IDLE)
			state->active &= ~(1U << index);
	}
}
