/* A voice's envelope. Within a stage the level follows level * factor + addend, so a whole block
 * is one step; only a block in which a stage ends is worked out frame by frame. Audio thread. */
#pragma once

#include "audio/engine/engine.h"
#include "shm/bank.h"

enum envelope_stage {
	STAGE_DELAY,
	STAGE_ATTACK,
	STAGE_HOLD,
	STAGE_DECAY,
	STAGE_SUSTAIN,
	STAGE_RELEASE,
	STAGE_DONE,
};

struct envelope_plan {
	const struct bank_envelope *times;
	enum bank_slope slope;
	float rate;
};

struct envelope_run {
	enum envelope_stage stage;
	uint32_t left_frames;
	float level;
	float goal;
	float factor;
	float addend;
	float block_factor;
	float block_addend;
};

void envelope_start(struct envelope_run *run, const struct envelope_plan *plan);
void envelope_release(struct envelope_run *run, const struct envelope_plan *plan);

/* Its level as it acts: that of SLOPE_FULL_SCALE is bent during the attack. */
float envelope_value(const struct envelope_run *run, enum bank_slope slope);

/* Writes levels[first] up to levels[end - 1]. */
void envelope_render(struct envelope_run *run, const struct envelope_plan *plan, float *levels,
		     uint32_t first, uint32_t end);

/* Steps over a block, unless the stage ends in it. */
static inline bool envelope_skip_block(struct envelope_run *run)
{
	if (run->left_frames <= BLOCK_FRAMES)
		return false;
	run->left_frames -= BLOCK_FRAMES;
	run->level = run->level * run->block_factor + run->block_addend;
	return true;
}
