/* A stereo reverb with a dense, smooth tail. For the files in modules/. */
#pragma once

#include "audio/engine/dsp/buffer.h"

#define REVERB_LINES 16
#define REVERB_DIFFUSIONS 4
#define REVERB_DIFFUSION_LINES 8

#define reverb_design ISA_NAME(reverb_design)
#define reverb_memory_size ISA_NAME(reverb_memory_size)
#define reverb_process ISA_NAME(reverb_process)

/* May differ from one block to the next: every change is smoothed. */
struct reverb_settings {
	float size; /* 0, a small room, to 1, a cathedral */
	float decay_seconds; /* to fall by 60 dB; INFINITY holds the sound, bounded */
	float damping_hz; /* here the tail dies twice as fast */
	float dry;
	float wet; /* at 1 the tail is about as loud as a steady input */
	float resize_step; /* of the crossfade between two sizes; see fade_step_size() */
	float smoothing;
	float rate;
};

struct reverb_line {
	uint32_t start; /* where it is written, from the ring's position */
	float gain;
	float pole;
	float low;
	float wobble_frames;
};

/* Zeroed together with its memory, it is silent and asleep. */
struct reverb {
	bool awake;
	uint32_t capacity;
	uint32_t position;
	uint32_t quiet_frames;
	uint32_t blocks;
	float size;
	float old_size;
	float fade; /* 1 when `old_size` has gone */
	float send;
	float damping_hz;
	struct smooth dry;
	struct smooth wet;
	struct smooth loss; /* 1 / decay_seconds */
	struct reverb_line lines[REVERB_LINES];
	struct {
		uint32_t start;
		uint32_t frames;
	} diffusers[REVERB_DIFFUSIONS][REVERB_DIFFUSION_LINES];
};

/* Sets every member; `damping_hz` and `resize_step` get values that suit most uses. */
void reverb_design(struct reverb_settings *settings, double size, double decay_seconds, double dry,
		   double wet, double rate);

/* In bytes; it depends on the rate alone. */
size_t reverb_memory_size(double rate);

/* Real-time safe. `memory` starts zeroed and is the same in every call; `out` may be `in`. Once the
 * tail has died, silence or a `wet` of 0 costs next to nothing. */
void reverb_process(struct reverb *reverb, const struct reverb_settings *settings, float *memory,
		    const struct signal *in, struct signal *out);
