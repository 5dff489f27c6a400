/* A bank of ringing coins, one in each vector lane. For the files in modules/; real-time safe. */
#pragma once

#include "audio/engine/dsp/buffer.h"
#include "audio/engine/dsp/coin.h"

#define RESONATOR_VOICES 256
#define RESONATOR_GROUPS (RESONATOR_VOICES / VEC_LANES)
/* A power of two that holds a block and a stolen voice's fade at the highest rate. */
#define RESONATOR_FADE_FRAMES 2048

#define resonators_start ISA_NAME(resonators_start)
#define resonators_finish_block ISA_NAME(resonators_finish_block)

/* y[n] = feedback * y[n-1] - damping * y[n-2] */
struct resonator {
	vec feedback;
	vec damping;
	vec last;
	vec before;
};

struct resonator_group {
	struct resonator modes[COIN_MODES];
	vec gains[2];
	vec level; /* what is left of the longest mode; 0 in a free lane */
	vec fall; /* what a block multiplies that by */
	int ringing;
	uint32_t done_frames; /* of the block being made */
};

/* Zeroed, it is silent. */
struct resonators {
	struct resonator_group groups[RESONATOR_GROUPS];
	vec sums[BLOCK_FRAMES][2]; /* of the groups, still lane by lane */
	float fades[2][RESONATOR_FADE_FRAMES]; /* a ring: the last of stolen voices */
	uint32_t fade_start; /* this block's place in it */
	uint32_t fade_frames; /* how far it is filled from there */
	int ringing;
};

/* Starts a coin `offset` frames into the block, in the quietest one's place if there is no other.
 * Within a block, offsets do not fall. */
void resonators_start(struct resonators *bank, const struct coin *coin, uint32_t offset,
		      float rate);

/* Makes the rest of the block. */
void resonators_finish_block(struct resonators *bank, struct signal *out);
