/* Between a tracker's picture and the table. Both have their origin in the centre, x to the right
 * and y down; the picture's edges are at -1 and 1. A point is flipped, scaled, rotated about the
 * centre and then offset. Pure functions, for any thread. */
#pragma once

#include <stdbool.h>

struct calibration {
	bool flip_x;
	bool flip_y;
	double scale_x; /* positive */
	double scale_y;
	double rotation_degrees; /* clockwise */
	double offset_x; /* in table units */
	double offset_y;
};

#define CALIBRATION_NONE ((struct calibration){.scale_x = 1, .scale_y = 1})

struct pose {
	double x;
	double y;
	double angle; /* degrees, clockwise; at 0 the object points up */
};

/* From the picture to the table. The angle comes out in 0..360. */
struct pose calibration_apply(const struct calibration *calibration, struct pose seen);

/* From the table to the picture. */
struct pose calibration_invert(const struct calibration *calibration, struct pose placed);
