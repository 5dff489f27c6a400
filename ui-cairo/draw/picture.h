/* Draws a view, for the window and for `tactus snapshot` alike. */
#pragma once

#include "ui-cairo/view/view.h"

struct picture;

/* The view outlives it. */
struct picture *picture_create(struct view *view);
void picture_destroy(struct picture *picture);

/* Does ahead some of the first frame's work. Another thread may, while nothing else uses it. */
void picture_prepare(struct picture *picture);

/* `frame` is a CAIRO_FORMAT_RGB24 image of the layout's size. The view must have a scene. */
void picture_draw(struct picture *picture, cairo_surface_t *frame);
