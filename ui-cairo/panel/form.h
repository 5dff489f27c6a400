/* A page of a panel is one function that lists its widgets from the top down. The same function
 * draws the page, measures it, and answers a finger: a widget draws itself if there is a canvas,
 * and reports when the touch is its own. So pages keep no widgets and no state of their own.
 * Lengths here are in points. */
#pragma once

#include "ui-cairo/paint/text.h"
#include "ui-cairo/view/edits.h"
#include "ui-cairo/view/units.h"

#define FORM_GAP 6
#define FORM_ROW 36
#define FORM_RADIUS 8
#define FORM_TEXT 14
#define FORM_WELL color_white(0.07)

enum phase {
	PHASE_DOWN,
	PHASE_MOVE,
	PHASE_UP,
	PHASE_WHEEL,
};

/* It belongs to the widget on which it began. */
struct form_touch {
	enum phase phase;
	struct point start;
	struct point at;
	bool strayed; /* it has moved too far to be a tap */
	double notches; /* of the wheel, upwards */
	struct edit_tag tag;
	int memory; /* that widget's own, from PHASE_DOWN on */
};

struct form {
	const struct view *view;
	const struct tangible *tangible; /* NULL on a sheet that is not an object's */
	struct canvas *canvas; /* NULL unless it is being drawn */
	struct form_touch *touch; /* NULL unless it is being touched */
	struct view *changing; /* the view again, while it is being touched */
	struct color accent;
	struct box rest; /* where the next row goes; its height is not used */
};

/* Layout. */

struct box form_row(struct form *form, double height);

/* One of `count` equal columns. */
struct box form_column(struct box row, int index, int count);

/* Cuts a strip off the right of *row. */
struct box form_cut(struct box *row, double width);

/* For widgets of one's own. */

/* The touch, if it began in the box and is not the wheel; else NULL. */
struct form_touch *form_grip(const struct form *form, struct box box);
bool form_tapped(const struct form *form, struct box box);
void form_plate(const struct form *form, struct box box, double radius, struct color color);
void form_text(const struct form *form, struct point at, struct text_style style, const char *text);

/* Edit the page's tangible, as part of the touch. Only for a widget that has reported one. */
void form_set(const struct form *form, double value, const char *name_format, ...)
	G_GNUC_PRINTF(3, 4);
void form_set_text(const struct form *form, const char *name, const char *text);

/* Widgets. Each returns true, or an index, when the touch changes it; else false or -1. */

void widget_heading(struct form *form, const char *text);
bool widget_button(const struct form *form, struct box box, const char *label, bool lit);
bool widget_glyph_button(const struct form *form, struct box box, const char *glyph, bool lit);
bool widget_toggle(const struct form *form, struct box box, const char *label, bool on);

/* Buttons side by side, of which `chosen` is lit. */
int widget_choice(const struct form *form, struct box box, const char *const *labels, int count,
		  int chosen);

/* `travel` is 0..1, and a notch of the wheel adds `notch` to it. */
struct slider {
	const char *label;
	const char *value;
	double travel;
	double notch; /* 0 for a hundredth */
	double origin; /* the travel from which the bar grows */
};

bool widget_slider(const struct form *form, struct box box, struct slider *slider);

/* A level of 0..1. It fills from the bottom if the box is taller than wide. Its page is `live`. */
void widget_meter(const struct form *form, struct box box, double level);

struct list_line {
	const char *glyph; /* may be NULL */
	const char *text;
	bool lit;
};

/* It scrolls by dragging or with the wheel. A page has at most one. */
struct list {
	int count;
	int shown;
	struct list_line (*line)(const struct form *form, int index, const void *data);
	const void *data;
	const char *when_empty;
};

int widget_list(struct form *form, const struct list *list);

/* The right widget for one of the tangible's parameters, and for all from `first` to before `end`
 * that act in its subtype. They send their own edits. */
void widget_param(const struct form *form, struct box box, int index);
void widget_params(struct form *form, int first, int end);
