/* The luminous disc on black that every frame starts from. */
#pragma once

#include "ui-cairo/view/view.h"

struct backdrop;

struct backdrop *backdrop_create(void);
void backdrop_destroy(struct backdrop *backdrop);

/* Overwrites the whole of an image surface of the layout's size. */
void backdrop_draw(struct backdrop *backdrop, cairo_surface_t *frame, const struct view *view);
