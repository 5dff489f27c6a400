/* The Oscillator. Each voice plays up to five partials: the main oscillator and its subs. Every
 * partial has a smoothed gain for each of the four waves, so that changing a wave is a crossfade
 * like any other change of level; the pairs whose gain is not zero are the terms to compute.
 * Voice 0 is the drone, and the voice of monophonic notes. */
#pragma once

#include "audio/engine/dsp/contour.h"
#include "audio/engine/dsp/drive.h"
#include "audio/engine/dsp/svf.h"
#include "audio/engine/modules/modules.h"

#define PARTIALS (1 + SUB_OSCILLATORS)
#define WAVES 4
#define VOICES 32

#define oscillator_start_voice ISA_NAME(oscillator_start_voice)
#define oscillator_add_voices ISA_NAME(oscillator_add_voices)
#define oscillator_hold ISA_NAME(oscillator_hold)
#define oscillator_let_go ISA_NAME(oscillator_let_go)
#define oscillator_play_held ISA_NAME(oscillator_play_held)

struct oscillator_settings {
	float gains[PARTIALS][WAVES];
	float intervals[PARTIALS];
	float detunes[PARTIALS];
	double note;
	float smoothing;
	float glide; /* a smoothing coefficient; 0 for none */
	scale_mask scale;
	bool subs_in_scale;
	bool sequenced;
	struct contour_shape envelope;
	struct contour_shape gate;
	struct drive_settings bite;
};

struct partial {
	uint32_t phase;
	uint32_t increment;
	struct smooth pitch;
	struct svf_state noise;
	uint32_t noise_counter;
};

struct voice {
	struct contour contour;
	bool droning;
	bool in_tune; /* every partial has reached its pitch */
	struct partial partials[PARTIALS];
	struct note note;
};

struct term {
	uint8_t partial;
	uint8_t wave;
	struct ramp gain;
};

/* One wave of voice 0 at a steady pitch and level: all that most Oscillators play most of the time.
 * It stands in for the voice until something happens. */
struct held_tone {
	bool on;
	uint8_t wave;
	uint32_t phase;
	uint32_t increment;
	uint32_t frames; /* so far; it wraps, as phases do */
	float sharpness;
	float gain;
};

struct oscillator_state {
	struct held_tone held;
	uint32_t active; /* a bit for each voice */
	bool played; /* notes have come from outside, so it drones no more */
	bool gains_rest;
	bool bites; /* the drive is on, or fading out */
	int term_count;
	struct term terms[PARTIALS * WAVES];
	struct voice voices[VOICES];
	struct smooth gains[PARTIALS][WAVES];
	struct drive bite;
};

void oscillator_start_voice(struct node *node, int index, const struct note *note,
			    const struct block *block);

/* Adds the block's frames from `from` up to `to` to the node's output. */
void oscillator_add_voices(struct node *node, uint32_t from, uint32_t to,
			   const struct block *block);

/* Turns `held` on, if that is all there is to play. */
void oscillator_hold(struct oscillator_state *state);
/* Turns it off, and brings the voice up to date. */
void oscillator_let_go(struct oscillator_state *state);
void oscillator_play_held(struct held_tone *tone, struct signal *out);
