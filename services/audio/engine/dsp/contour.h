/* Plays an envelope: three segments from note-on, a sustain, and the release. Every segment starts
 * from wherever the level is, so retriggering never makes it jump. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "model/parts.h"

enum contour_stage {
	CONTOUR_IDLE,
	CONTOUR_ATTACK,
	CONTOUR_DECAY,
	CONTOUR_SLOPE,
	CONTOUR_SUSTAIN,
	CONTOUR_RELEASE,
	CONTOUR_STAGES,
};

struct contour_shape {
	struct {
		uint32_t frames;
		float level;
		bool eased; /* too short for a straight line's corners to go unheard */
	} stages[CONTOUR_STAGES];
};

/* Zeroed, it is idle. */
struct contour {
	enum contour_stage stage;
	float level;
	float from;
	float peak;
	uint32_t elapsed_frames;
};

/* Control thread. A NULL `envelope` gives a plain gate that fades in and out. */
void contour_shape_init(struct contour_shape *shape, const struct envelope *envelope, double rate);

/* `peak` scales the whole shape. */
void contour_trigger(struct contour *contour, float peak);
void contour_release(struct contour *contour);
void contour_hold(struct contour *contour, float level);

void contour_render(struct contour *contour, const struct contour_shape *shape, float *levels,
		    uint32_t frames);

static inline bool contour_is_steady(const struct contour *contour)
{
	return contour->stage == CONTOUR_IDLE || contour->stage == CONTOUR_SUSTAIN;
}
