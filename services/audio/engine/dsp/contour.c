#include "audio/engine/dsp/contour.h"

#include <glib.h>

/* The shortest that a change of level may take. */
#define LEAST_ATTACK_MS 2.5
#define LEAST_FALL_MS 8.0
#define EASED_BELOW_MS 15.0

static const struct envelope plain_gate = {
	.duration_ms = 24,
	.points_x = {0, 0.5, 0.5, 0.5, 1},
	.points_y = {0, 1, 1, 1, 0},
};

void contour_shape_init(struct contour_shape *shape, const struct envelope *envelope, double rate)
{
	static const enum contour_stage ending_at[ENVELOPE_POINTS] = {
		CONTOUR_IDLE, CONTOUR_ATTACK, CONTOUR_DECAY, CONTOUR_SLOPE, CONTOUR_RELEASE};
	envelope = envelope ? envelope : &plain_gate;
	for (int point = 1; point < ENVELOPE_POINTS; point++) {
		enum contour_stage stage = ending_at[point];
		double level = stage == CONTOUR_RELEASE ? 0 : envelope->points_y[point];
		double ms = (envelope->points_x[point] - envelope->points_x[point - 1]) *
			    envelope->duration_ms;
		bool moves = stage == CONTOUR_RELEASE || level != envelope->points_y[point - 1];
		ms = MAX(ms, stage == CONTOUR_ATTACK ? LEAST_ATTACK_MS : LEAST_FALL_MS * moves);
		shape->stages[stage].frames = (uint32_t)(ms * rate / 1000);
		shape->stages[stage].level = (float)level;
		shape->stages[stage].eased = ms < EASED_BELOW_MS;
	}
}

static void enter(struct contour *contour, enum contour_stage stage)
{
	contour->stage = stage;
	contour->from = contour->level;
	contour->elapsed_frames = 0;
}

void contour_trigger(struct contour *contour, float peak)
{
	contour->peak = peak;
	enter(contour, CONTOUR_ATTACK);
}

void contour_release(struct contour *contour)
{
	if (contour->stage != CONTOUR_IDLE && contour->stage != CONTOUR_RELEASE)
		enter(contour, CONTOUR_RELEASE);
}

void contour_hold(struct contour *contour, float level)
{
	*contour = (struct contour){.stage = CONTOUR_SUSTAIN, .level = level, .peak = level};
}

/* Returns the frames that it filled, which are none when the stage is over. */
static uint32_t render_stage(struct contour *contour, const struct contour_shape *shape,
			     float *levels, uint32_t frames)
{
	uint32_t length = shape->stages[contour->stage].frames;
	if (contour->elapsed_frames >= length)
		return 0;
	int count = (int)MIN(frames, length - contour->elapsed_frames);
	float from = contour->from;
	float rise = shape->stages[contour->stage].level * contour->peak - from;
	float ease = shape->stages[contour->stage].eased ? 1 : 0;
	float step = 1 / (float)length;
	float start = (float)(contour->elapsed_frames + 1) * step;
	for (int i = 0; i < count; i++) {
		float position = start + (float)i * step;
		levels[i] =
			from + rise * position * (1 + ease * (position * (3 - 2 * position) - 1));
	}
	contour->elapsed_frames += (uint32_t)count;
	contour->level = contour->elapsed_frames == length ? from + rise : levels[count - 1];
	return (uint32_t)count;
}

void contour_render(struct contour *contour, const struct contour_shape *shape, float *levels,
		    uint32_t frames)
{
	uint32_t done = 0;
	while (done < frames && !contour_is_steady(contour)) {
		uint32_t count = render_stage(contour, shape, levels + done, frames - done);
		if (count == 0 && contour->stage == CONTOUR_RELEASE)
			*contour = (struct contour){0};
		else if (count == 0)
			enter(contour, contour->stage + 1);
		done += count;
	}
	for (; done < frames; done++)
		levels[done] = contour->level;
}
