/* Glowing lines and rings, written straight into the frame's pixels. Stroking them with cairo would
 * take most of a frame's time, and give no glow. The canvas must be the frame's own. */
#pragma once

#include "ui-cairo/paint/canvas.h"

struct beam {
	struct color core;
	struct color halo;
	double width;
};

struct brushes *brushes_create(void);
void brushes_destroy(struct brushes *brushes);

/* Through all the points in turn. */
void beam_trace(struct canvas *canvas, const struct beam *beam, const struct point *points,
		size_t count);

/* A wave around the origin, bright at `radius` and dying away over `wake` behind it. */
void beam_ring(struct canvas *canvas, double radius, double wake, struct color color);
