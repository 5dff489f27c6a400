#include "ui-cairo/draw/icons.h"

#include <string.h>

#include "ui-cairo/paint/text.h"

#define STROKE_WIDTH 0.17

#define SINE "M -1 0 C -.7 -.95 -.35 -.95 0 0 C .35 .95 .7 .95 1 0"
#define SAW "M -1 .55 L 0 -.6 L 0 .55 L 1 -.6 L 1 .55"
#define SQUARE "M -1 .1 L -1 -.6 L 0 -.6 L 0 .6 L 1 .6 L 1 -.1"
#define ROOM "O -.7 0 .2 A -.7 0 .6 -.13 .13 A -.7 0 1.08 -.11 .11 A -.7 0 1.56 -.1 .1"
#define SQUEEZE "M -.9 0 L .9 0 M -.45 -.85 L 0 -.4 L .45 -.85 M -.45 .85 L 0 .4 L .45 .85"

/* The first match counts; a NULL subtype matches any. */
static const struct {
	enum tangible_type type;
	const char *subtype;
	const char *glyph;
} icons[] = {
	{TYPE_OSCILLATOR, "saw", SAW},
	{TYPE_OSCILLATOR, "square", SQUARE},
	{TYPE_OSCILLATOR, "noise",
	 "M -1 .1 L -.75 -.35 L -.5 .55 L -.22 -.8 L .05 .75 L .3 -.4 L .52 .35 L .78 -.55 L 1 .1"},
	{TYPE_OSCILLATOR, NULL, SINE},
	{TYPE_SAMPLEPLAY, "drum",
	 "M -.85 -.1 C -.85 -.55 .85 -.55 .85 -.1 C .85 .35 -.85 .35 -.85 -.1 L -.85 .55 "
	 "C -.85 1 .85 1 .85 .55 L .85 -.1 M .05 -.15 L .8 -.95"},
	{TYPE_SAMPLEPLAY, NULL,
	 "M -.9 -.7 L .9 -.7 L .9 .7 L -.9 .7 Z M -.3 -.7 L -.3 .7 M .3 -.7 L .3 .7 "
	 "M -.38 -.7 L -.38 .05 L -.22 .05 L -.22 -.7 M .38 -.7 L .38 .05 L .22 .05 L .22 -.7"},
	{TYPE_LOOP, "oneshot", "M -.6 -.6 L .3 0 L -.6 .6 Z M .62 -.6 L .62 .6"},
	{TYPE_LOOP, "pitchlock",
	 "M -.55 -.1 L .55 -.1 L .55 .68 L -.55 .68 Z M -.33 -.1 L -.33 -.4 "
	 "C -.33 -.88 .33 -.88 .33 -.4 L .33 -.1"},
	{TYPE_LOOP, NULL, GLYPH_SOUND},
	{TYPE_INPUT, NULL,
	 "M -.28 -.6 C -.28 -1.02 .28 -1.02 .28 -.6 L .28 -.05 C .28 .37 -.28 .37 -.28 -.05 Z "
	 "A 0 -.05 .65 0 .5 M 0 .6 L 0 .95"},
	{TYPE_CASCADE, NULL,
	 "A -.3 .35 .55 0 1 O -.3 .35 .16 A .52 -.4 .32 0 1 O -.3 -.72 .17 O .72 .5 .12"},
	{TYPE_FILTER, "bandpass", "M -1 .6 C -.35 .6 -.4 -.65 0 -.65 C .4 -.65 .35 .6 1 .6"},
	{TYPE_FILTER, "hipass",
	 "M 1 -.3 L .2 -.3 C -.05 -.3 -.1 -.6 -.3 -.6 C -.55 -.6 -.65 .1 -.9 .65"},
	{TYPE_FILTER, NULL, "M -1 -.3 L -.2 -.3 C .05 -.3 .1 -.6 .3 -.6 C .55 -.6 .65 .1 .9 .65"},
	{TYPE_DELAY, "pingpong",
	 "M -.85 -.42 L .85 -.42 M .5 -.77 L .85 -.42 L .5 -.07 M .85 .42 L -.85 .42 "
	 "M -.5 .07 L -.85 .42 L -.5 .77"},
	{TYPE_DELAY, "reverb", ROOM},
	{TYPE_DELAY, NULL,
	 "M -.78 -.75 L -.78 .75 M -.26 -.5 L -.26 .5 M .26 -.3 L .26 .3 M .78 -.12 L .78 .12"},
	{TYPE_MODULATOR, "flanger",
	 "M -1 -.5 C -.6 -.5 -.55 -.2 -.5 .6 C -.45 -.9 .15 -.9 .2 .6 C .25 -.9 .7 -.9 .75 .6 "
	 "C .8 -.2 .85 -.5 1 -.5"},
	{TYPE_MODULATOR, "chorus",
	 "M -.9 -.55 C -.3 -1.15 .3 .05 .9 -.55 M -.9 0 C -.3 -.6 .3 .6 .9 0 "
	 "M -.9 .55 C -.3 -.05 .3 1.15 .9 .55"},
	{TYPE_MODULATOR, NULL, "A -.36 0 .6 0 1 A .36 0 .6 0 1"},
	{TYPE_WAVESHAPER, "compress", SQUEEZE},
	{TYPE_WAVESHAPER, "resample",
	 "M -1 .6 L -.6 .6 L -.6 0 L -.22 0 L -.22 -.6 L .22 -.6 L .22 0 L .6 0 L .6 .6 L 1 .6"},
	{TYPE_WAVESHAPER, NULL,
	 "M .25 -.95 L -.6 .15 L -.05 .15 L -.25 .95 L .6 -.15 L .05 -.15 Z"},
	{TYPE_SEQUENCER, "tenori",
	 "O -.62 -.62 .1 O 0 -.62 .22 O .62 -.62 .1 O -.62 0 .22 O 0 0 .1 O .62 0 .22 "
	 "O -.62 .62 .22 O 0 .62 .1 O .62 .62 .1"},
	{TYPE_SEQUENCER, "random",
	 "M -.75 -.75 L .75 -.75 L .75 .75 L -.75 .75 Z O -.34 -.34 .14 O 0 0 .14 O .34 .34 .14"},
	{TYPE_SEQUENCER, NULL,
	 "M -.9 .55 L -.6 .55 M -.4 -.1 L -.1 -.1 M .1 .25 L .4 .25 M .6 -.55 L .9 -.55"},
	{TYPE_LFO, "saw", SAW},
	{TYPE_LFO, "square", SQUARE},
	{TYPE_LFO, "noise",
	 "M -1 .2 L -.55 .2 L -.55 -.65 L -.05 -.65 L -.05 .6 L .45 .6 L .45 -.2 L 1 -.2"},
	{TYPE_LFO, NULL, SINE},
	{TYPE_ACCELEROMETER, NULL,
	 "M 0 .15 L 0 -.8 M 0 .15 L .78 .6 M 0 .15 L -.78 .6 O 0 -.8 .19 O .78 .6 .19 O -.78 .6 "
	 ".19"},
	{TYPE_TONALIZER, NULL,
	 "M -.3 .55 L -.3 -.6 L .65 -.85 L .65 .3 O -.52 .57 .3 O .43 .32 .3"},
	{TYPE_TEMPO, NULL, "M -.25 -.85 L .25 -.85 L .7 .8 L -.7 .8 Z M 0 .4 L .8 -.55"},
	{TYPE_VOLUME, "reverb", ROOM},
	{TYPE_VOLUME, "compressor", SQUEEZE},
	{TYPE_VOLUME, NULL,
	 "M -.9 -.3 L -.55 -.3 L -.05 -.75 L -.05 .75 L -.55 .3 L -.9 .3 Z A 0 0 .45 -.1 .1 "
	 "A 0 0 .9 -.12 .12"},
};

static const char *follow(cairo_t *cr, const char *glyph)
{
	char command = *glyph++;
	double n[6] = {0};
	for (size_t i = 0; i < G_N_ELEMENTS(n); i++)
		n[i] = g_ascii_strtod(glyph, (char **)&glyph);
	if (command == 'M') {
		cairo_move_to(cr, n[0], n[1]);
	} else if (command == 'L') {
		cairo_line_to(cr, n[0], n[1]);
	} else if (command == 'C') {
		cairo_curve_to(cr, n[0], n[1], n[2], n[3], n[4], n[5]);
	} else if (command == 'Z') {
		cairo_close_path(cr);
	} else if (command == 'A') {
		cairo_new_sub_path(cr);
		cairo_arc(cr, n[0], n[1], n[2], n[3] * TAU, n[4] * TAU);
	} else if (command == 'O') {
		cairo_stroke(cr);
		cairo_arc(cr, n[0], n[1], n[2], 0, TAU);
		cairo_fill(cr);
	}
	return glyph + strspn(glyph, " ");
}

void icon_draw_glyph(struct canvas *canvas, const char *glyph, struct point centre, double radius,
		     struct color color)
{
	cairo_t *cr = canvas->cr;
	cairo_save(cr);
	cairo_translate(cr, centre.x, centre.y);
	cairo_scale(cr, radius, radius);
	cairo_set_line_width(cr, STROKE_WIDTH);
	canvas_color(canvas, color);
	while (*glyph)
		glyph = follow(cr, glyph);
	cairo_stroke(cr);
	cairo_restore(cr);
}

void icon_draw(struct canvas *canvas, enum tangible_type type, int subtype, struct point centre,
	       double radius, struct color color)
{
	const struct type_spec *spec = catalog_type(type);
	for (size_t i = 0; i < G_N_ELEMENTS(icons); i++) {
		if (icons[i].type == type &&
		    (!icons[i].subtype ||
		     strcmp(icons[i].subtype, spec->subtypes[subtype].name) == 0)) {
			icon_draw_glyph(canvas, icons[i].glyph, centre, radius, color);
			return;
		}
	}
	char initial[2] = {spec->name[0]};
	text_draw(canvas, centre,
		  (struct text_style){2 * radius, color, ALIGN_CENTRE, .bold = true},
		  type == TYPE_UNKNOWN ? "?" : initial);
}
