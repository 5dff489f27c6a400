/* A cairo context with the caches that make a frame cheap, and the shapes that everything is drawn
 * with. Coordinates are the context's own. */
#pragma once

#include <cairo.h>
#include <glib.h>

#include "ui-cairo/paint/color.h"
#include "ui-cairo/view/point.h"

struct canvas {
	cairo_t *cr;
	struct typesetter *typesetter;
	struct sprites *sprites;
	struct brushes *brushes;
};

void canvas_color(struct canvas *canvas, struct color color);
void canvas_fill(struct canvas *canvas, struct color color);
void canvas_stroke(struct canvas *canvas, double width, struct color color);

/* These two only add to the path. */
void canvas_rounded(struct canvas *canvas, struct box box, double radius);
void canvas_circle(struct canvas *canvas, struct point centre, double radius);

void canvas_dot(struct canvas *canvas, struct point centre, double radius, struct color color);
void canvas_plate(struct canvas *canvas, struct box box, double radius, struct color color);
void canvas_line(struct canvas *canvas, struct point from, struct point to, double width,
		 struct color color);

/* Around the origin, between two angles in either order. */
void canvas_arc(struct canvas *canvas, double radius, double from, double to, double width,
		struct color color);

/* Light that falls off softly from the centre to nothing at `radius`. */
void canvas_glow(struct canvas *canvas, struct point centre, double radius, struct color color);

void canvas_add_stop(cairo_pattern_t *gradient, double offset, struct color color);

/* Fills the path with a gradient between two heights, and keeps the path. */
void canvas_shade(struct canvas *canvas, double top, struct color upper, double bottom,
		  struct color lower);
