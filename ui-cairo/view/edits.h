/* Edits on their way from the display to the scene. They come back through the scene's mirror, so
 * the view's scene does not change during a call. */
#pragma once

#include "ui-cairo/view/view.h"

/* A tag for the edits of a new gesture. */
struct edit_tag edits_begin(struct view *view);

/* A message whose arguments are all numbers; the verb says how many of them it takes. */
void edits_send(struct view *view, struct edit_tag tag, enum verb verb, const double numbers[4]);

#define EDIT(view, tag, verb, ...) edits_send(view, tag, verb, (const double[4]){__VA_ARGS__})

/* /tactus/set, with any of its names. */
void edits_set(struct view *view, struct edit_tag tag, int32_t id, const char *name, double value);
void edits_set_text(struct view *view, struct edit_tag tag, int32_t id, const char *name,
		    const char *text);

/* Switches a Sequencer's step or a Tonalizer's note in its present preset. */
void edits_switch_ring(struct view *view, struct edit_tag tag, const struct tangible *tangible,
		       int index, bool on);

/* Puts a sound file into a Loop's slot. */
void edits_fill_slot(struct view *view, struct edit_tag tag, int32_t id, int slot,
		     const char *file);

/* Makes an object, and puts it on a free part of the table near its corner of the dock. */
void edits_make(struct view *view, struct edit_tag tag, enum tangible_type type, int subtype);
