/* Line drawings for each type and subtype, and for the display's own buttons. */
#pragma once

#include "model/catalog.h"
#include "ui-cairo/paint/canvas.h"

/* A glyph is strokes within -1..1, y down: "M x y", "L x y", "C x y x y x y" and "Z" as in SVG;
 * "A x y radius from to" for an arc, in turns; "O x y radius" for a filled dot. */
#define GLYPH_PLUS "M -.7 0 L .7 0 M 0 -.7 L 0 .7"
#define GLYPH_CLOSE "M -.6 -.6 L .6 .6 M .6 -.6 L -.6 .6"
#define GLYPH_MORE "O -.7 0 .17 O 0 0 .17 O .7 0 .17"
#define GLYPH_UP "M -.7 .35 L 0 -.35 L .7 .35"
#define GLYPH_DOWN "M -.7 -.35 L 0 .35 L .7 -.35"
#define GLYPH_BACK "M .35 -.7 L -.35 0 L .35 .7"
#define GLYPH_UNDO \
	"M -.35 -.8 L -.8 -.35 L -.35 .1 M -.8 -.35 L .25 -.35 C 1 -.35 1 .75 .25 .75 L -.2 .75"
#define GLYPH_REDO \
	"M .35 -.8 L .8 -.35 L .35 .1 M .8 -.35 L -.25 -.35 C -1 -.35 -1 .75 -.25 .75 L .2 .75"
#define GLYPH_SAVE \
	"M 0 -.85 L 0 .25 M -.42 -.15 L 0 .27 L .42 -.15 M -.8 .35 L -.8 .8 L .8 .8 L .8 .35"
#define GLYPH_RECORD "O 0 0 .62"
#define GLYPH_HELP "M -.45 -.4 C -.45 -1 .5 -1 .5 -.4 C .5 -.05 0 -.05 0 .3 O 0 .78 .14"
#define GLYPH_BIN \
	"M -.8 -.5 L .8 -.5 M -.25 -.55 L -.25 -.85 L .25 -.85 L .25 -.55 M -.6 -.5 L -.48 .85 L " \
	".48 .85 L .6 -.5"
#define GLYPH_MUTE \
	"M -.9 -.3 L -.55 -.3 L -.05 -.75 L -.05 .75 L -.55 .3 L -.9 .3 Z M .35 -.3 L .95 .3 M " \
	".95 -.3 L .35 .3"
#define GLYPH_FOLDER "M -.9 -.65 L -.3 -.65 L -.05 -.35 L .9 -.35 L .9 .7 L -.9 .7 Z"
#define GLYPH_SOUND \
	"M -.8 -.15 L -.8 .15 M -.4 -.55 L -.4 .55 M 0 -.85 L 0 .85 M .4 -.35 L .4 .35 M .8 -.15 " \
	"L .8 .15"

void icon_draw_glyph(struct canvas *canvas, const char *glyph, struct point centre, double radius,
		     struct color color);

/* A subtype without an icon has its type's, and a type without one its initial. */
void icon_draw(struct canvas *canvas, enum tangible_type type, int subtype, struct point centre,
	       double radius, struct color color);
