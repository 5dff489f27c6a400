#include "ui-cairo/view/layout.h"

#include <glib.h>

#define PT_PER_UNIT 513.0
#define LEAST_PT_PX 0.8
#define LARGEST_PT (1 / 330.0)

static void project(cairo_matrix_t *matrix, const struct calibration *calibration,
		    double half_width_px, double half_height_px)
{
	struct pose centre = calibration_invert(calibration, (struct pose){0, 0});
	struct pose right = calibration_invert(calibration, (struct pose){1, 0});
	struct pose down = calibration_invert(calibration, (struct pose){0, 1});
	cairo_matrix_init(matrix, (right.x - centre.x) * half_width_px,
			  (right.y - centre.y) * half_height_px,
			  (down.x - centre.x) * half_width_px, (down.y - centre.y) * half_height_px,
			  (centre.x + 1) * half_width_px, (centre.y + 1) * half_height_px);
}

void layout_init(struct layout *layout, int width_px, int height_px,
		 const struct calibration *projection)
{
	double radius_px = TABLE_SHARE * MIN(width_px, height_px) / 2;
	*layout = (struct layout){.width_px = width_px, .height_px = height_px};
	cairo_matrix_t *matrix = &layout->to_pixels;
	cairo_matrix_init(matrix, radius_px, 0, 0, radius_px, width_px / 2.0, height_px / 2.0);
	if (projection)
		project(matrix, projection, width_px / 2.0, height_px / 2.0);
	layout->to_table = *matrix;
	cairo_matrix_invert(&layout->to_table);
	layout->unit_px = sqrt(fabs(matrix->xx * matrix->yy - matrix->xy * matrix->yx));
	layout->pt = CLAMP(LEAST_PT_PX / layout->unit_px, 1 / PT_PER_UNIT, LARGEST_PT);

	/* A projector lights the table and nothing beside it. */
	double half_width = projection ? 1 : width_px / 2.0 / radius_px;
	double half_height = projection ? 1 : height_px / 2.0 / radius_px;
	layout->visible = (struct box){-half_width, -half_height, 2 * half_width, 2 * half_height};
}

struct point layout_to_table(const struct layout *layout, struct point pixel)
{
	cairo_matrix_transform_point(&layout->to_table, &pixel.x, &pixel.y);
	return pixel;
}

struct point layout_to_pixels(const struct layout *layout, struct point point)
{
	cairo_matrix_transform_point(&layout->to_pixels, &point.x, &point.y);
	return point;
}
