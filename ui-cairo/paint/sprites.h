/* Drawings that are kept as pixels for as long as each frame asks for them again. */
#pragma once

#include "ui-cairo/paint/canvas.h"

struct sprite {
	const char *key; /* names everything that the drawing depends on */
	struct box bounds; /* around its own origin */
	void (*draw)(struct canvas *canvas, const void *data);
	const void *data;
};

struct sprites *sprites_create(void);
void sprites_destroy(struct sprites *sprites);

/* After each frame: forgets what that did not use. */
void sprites_sweep(struct sprites *sprites);

/* When the scale changes. */
void sprites_clear(struct sprites *sprites);

/* Its origin goes to the whole pixel nearest to `at`. */
void sprite_show(struct canvas *canvas, const struct sprite *sprite, struct point at,
		 double opacity);

/* Light of a colour, as from canvas_glow(), at the cost of a copy. */
void sprite_glow(struct canvas *canvas, struct point at, double radius, struct color color);
