/* Where the table lies in a picture. A window and a snapshot of one size have the same layout. */
#pragma once

#include <cairo.h>

#include "model/calibration.h"
#include "ui-cairo/view/point.h"

/* The share of the picture's shorter side that the table's circle fills. */
#define TABLE_SHARE 0.95

struct layout {
	int width_px;
	int height_px;
	double unit_px; /* the table's radius */
	cairo_matrix_t to_pixels;
	cairo_matrix_t to_table;
	struct box visible; /* upright, centred, and wholly in the picture */
	double pt; /* the unit of text and panels, which stays legible in a small window */
};

/* With a `projection`, the picture stands for the tracker's own, and each point of the table is
 * drawn where the tracker sees it. It may be NULL. */
void layout_init(struct layout *layout, int width_px, int height_px,
		 const struct calibration *projection);

struct point layout_to_table(const struct layout *layout, struct point pixel);
struct point layout_to_pixels(const struct layout *layout, struct point point);
