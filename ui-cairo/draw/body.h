/* An object's body: its family's shape in its patch colour, under its subtype's icon. */
#pragma once

#include "model/tangible.h"
#include "ui-cairo/paint/canvas.h"

struct body {
	enum tangible_type type;
	int subtype;
	uint32_t color;
	double radius;
	int degrees;
};

/* Upright. */
struct body body_of(const struct tangible *tangible, double radius);

/* What is legible on that colour. */
struct color body_ink(uint32_t color);

void body_draw(struct canvas *canvas, struct body body, struct point at);

/* The same through a sprite. */
void body_show(struct canvas *canvas, struct body body, struct point at, double opacity);
