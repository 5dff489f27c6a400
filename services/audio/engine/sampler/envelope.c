#include "audio/engine/sampler/envelope.h"

#include <math.h>

#define FLOOR 1.585e-5 /* -96 dB */
#define LONGEST_SECONDS 1000.0F

static void aim(struct envelope_run *run, double frames, float goal, double factor, double addend)
{
	double block_factor = factor == 1 ? 1 : pow(factor, BLOCK_FRAMES);
	run->left_frames = (uint32_t)fmin(fmax(round(frames), 0), UINT32_MAX);
	run->goal = goal;
	run->factor = (float)factor;
	run->addend = (float)addend;
	run->block_factor = (float)block_factor;
	run->block_addend =
		(float)(addend * (factor == 1 ? BLOCK_FRAMES : (1 - block_factor) / (1 - factor)));
}

static void stay(struct envelope_run *run, double frames)
{
	aim(run, frames, run->level, 1, 0);
}

static void go_straight(struct envelope_run *run, double frames, float goal)
{
	aim(run, frames, goal, 1, (goal - run->level) / fmax(round(frames), 1));
}

static void fall(struct envelope_run *run, enum bank_slope slope, double frames, float goal)
{
	if (frames < 1 || run->level <= goal) {
		aim(run, 0, fminf(goal, run->level), 1, 0);
	} else if (slope == SLOPE_LINEAR) {
		go_straight(run, frames, goal);
	} else if (slope == SLOPE_FULL_SCALE) {
		go_straight(run, frames * (run->level - goal), goal);
	} else {
		double factor = pow(FLOOR, 1 / frames);
		double asymptote = slope == SLOPE_EXPONENTIAL ? goal : 0;
		double share = log(fmax(goal - asymptote, FLOOR) / (run->level - asymptote));
		aim(run, frames * share / log(FLOOR), goal, factor, asymptote * (1 - factor));
	}
}

static double frames_of(float seconds, const struct envelope_plan *plan)
{
	return (double)fminf(fmaxf(seconds, 0), LONGEST_SECONDS) * plan->rate;
}

static float share_of(float level)
{
	return fminf(fmaxf(level, 0), 1);
}

static void enter(struct envelope_run *run, const struct envelope_plan *plan,
		  enum envelope_stage stage)
{
	const struct bank_envelope *times = plan->times;
	run->stage = stage;
	switch (stage) {
	case STAGE_DELAY:
		stay(run, frames_of(times->delay, plan));
		break;
	case STAGE_ATTACK:
		run->level = share_of(times->start);
		go_straight(run, frames_of(times->attack, plan), 1);
		break;
	case STAGE_HOLD:
		stay(run, frames_of(times->hold, plan));
		break;
	case STAGE_DECAY:
		fall(run, plan->slope, frames_of(times->decay, plan), share_of(times->sustain));
		break;
	case STAGE_RELEASE:
		fall(run, plan->slope, frames_of(times->release, plan), 0);
		break;
	case STAGE_SUSTAIN:
	case STAGE_DONE:
		run->stage = run->level > FLOOR ? stage : STAGE_DONE;
		stay(run, UINT32_MAX);
		break;
	}
}

static void settle(struct envelope_run *run, const struct envelope_plan *plan)
{
	while (run->left_frames == 0) {
		bool endless = run->stage == STAGE_SUSTAIN || run->stage == STAGE_DONE;
		run->level = run->goal;
		enter(run, plan, endless ? run->stage : run->stage + 1);
	}
}

void envelope_start(struct envelope_run *run, const struct envelope_plan *plan)
{
	run->level = 0;
	enter(run, plan, STAGE_DELAY);
	settle(run, plan);
}

float envelope_value(const struct envelope_run *run, enum bank_slope slope)
{
	if (slope != SLOPE_FULL_SCALE || run->stage != STAGE_ATTACK)
		return run->level;
	return fmaxf(1 + log10f(fmaxf(run->level, 1e-6F)) * (40.0F / 96), 0);
}

void envelope_release(struct envelope_run *run, const struct envelope_plan *plan)
{
	if (run->stage >= STAGE_RELEASE)
		return;
	run->level = envelope_value(run, plan->slope);
	enter(run, plan, STAGE_RELEASE);
	settle(run, plan);
}

void envelope_render(struct envelope_run *run, const struct envelope_plan *plan, float *levels,
		     uint32_t first, uint32_t end)
{
	for (uint32_t i = first; i < end; i++) {
		run->level = run->level * run->factor + run->addend;
		levels[i] = run->level;
		if (--run->left_frames == 0)
			settle(run, plan);
	}
}
