#include "ui-cairo/paint/canvas.h"

#define GLOW_STOPS 10

void canvas_color(struct canvas *canvas, struct color color)
{
	cairo_set_source_rgba(canvas->cr, color.red, color.green, color.blue, color.alpha);
}

void canvas_fill(struct canvas *canvas, struct color color)
{
	canvas_color(canvas, color);
	cairo_fill(canvas->cr);
}

void canvas_stroke(struct canvas *canvas, double width, struct color color)
{
	canvas_color(canvas, color);
	cairo_set_line_width(canvas->cr, width);
	cairo_stroke(canvas->cr);
}

void canvas_rounded(struct canvas *canvas, struct box box, double radius)
{
	cairo_t *cr = canvas->cr;
	radius = fmin(radius, fmin(box.width, box.height) / 2);
	struct box inner = box_inset(box, radius);
	cairo_new_sub_path(cr);
	cairo_arc(cr, inner.x + inner.width, inner.y, radius, -TAU / 4, 0);
	cairo_arc(cr, inner.x + inner.width, inner.y + inner.height, radius, 0, TAU / 4);
	cairo_arc(cr, inner.x, inner.y + inner.height, radius, TAU / 4, TAU / 2);
	cairo_arc(cr, inner.x, inner.y, radius, TAU / 2, 3 * TAU / 4);
	cairo_close_path(cr);
}

void canvas_circle(struct canvas *canvas, struct point centre, double radius)
{
	cairo_new_sub_path(canvas->cr);
	cairo_arc(canvas->cr, centre.x, centre.y, radius, 0, TAU);
	cairo_close_path(canvas->cr);
}

void canvas_dot(struct canvas *canvas, struct point centre, double radius, struct color color)
{
	canvas_circle(canvas, centre, radius);
	canvas_fill(canvas, color);
}

void canvas_plate(struct canvas *canvas, struct box box, double radius, struct color color)
{
	canvas_rounded(canvas, box, radius);
	canvas_fill(canvas, color);
}

void canvas_line(struct canvas *canvas, struct point from, struct point to, double width,
		 struct color color)
{
	cairo_move_to(canvas->cr, from.x, from.y);
	cairo_line_to(canvas->cr, to.x, to.y);
	canvas_stroke(canvas, width, color);
}

void canvas_arc(struct canvas *canvas, double radius, double from, double to, double width,
		struct color color)
{
	cairo_new_sub_path(canvas->cr);
	cairo_arc(canvas->cr, 0, 0, radius, fmin(from, to), fmax(from, to));
	canvas_stroke(canvas, width, color);
}

void canvas_add_stop(cairo_pattern_t *gradient, double offset, struct color color)
{
	cairo_pattern_add_color_stop_rgba(gradient, offset, color.red, color.green, color.blue,
					  color.alpha);
}

void canvas_glow(struct canvas *canvas, struct point centre, double radius, struct color color)
{
	cairo_pattern_t *gradient =
		cairo_pattern_create_radial(centre.x, centre.y, 0, centre.x, centre.y, radius);
	for (int i = 0; i <= GLOW_STOPS; i++) {
		double offset = (double)i / GLOW_STOPS;
		canvas_add_stop(gradient, offset, color_faded(color, pow(1 - offset, 2.4)));
	}
	cairo_set_source(canvas->cr, gradient);
	canvas_circle(canvas, centre, radius);
	cairo_fill(canvas->cr);
	cairo_pattern_destroy(gradient);
}

void canvas_shade(struct canvas *canvas, double top, struct color upper, double bottom,
		  struct color lower)
{
	cairo_pattern_t *gradient = cairo_pattern_create_linear(0, top, 0, bottom);
	canvas_add_stop(gradient, 0, upper);
	canvas_add_stop(gradient, 1, lower);
	cairo_set_source(canvas->cr, gradient);
	cairo_fill_preserve(canvas->cr);
	cairo_pattern_destroy(gradient);
}
