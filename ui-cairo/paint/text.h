/* One line of text in any script, through Pango. It is never parsed as markup, and any bytes may be
 * given. Shaped lines are cached. */
#pragma once

#include "ui-cairo/paint/canvas.h"

enum align {
	ALIGN_LEFT,
	ALIGN_CENTRE,
	ALIGN_RIGHT,
};

struct text_style {
	double size; /* the em, in the canvas's units */
	struct color color;
	enum align align;
	double max_width; /* longer text loses its middle; 0 for no limit */
	bool bold;
};

struct typesetter *typesetter_create(void);
void typesetter_destroy(struct typesetter *typesetter);

/* Finds and opens the fonts, which the first line would otherwise wait for. */
void typesetter_load_fonts(struct typesetter *typesetter);

/* `at` is halfway up the capitals. */
void text_draw(struct canvas *canvas, struct point at, struct text_style style, const char *text);
double text_width(struct canvas *canvas, struct text_style style, const char *text);

/* The same on a dark plate, to be read over anything. `at` is on the plate's edge or centre. */
void text_pill(struct canvas *canvas, struct point at, struct text_style style, const char *text);
