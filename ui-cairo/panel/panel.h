/* The one panel that may be open: its frame, its place and its touches. */
#pragma once

#include "ui-cairo/panel/form.h"

#define PANEL_WIDTH_PT 400

/* `on_table` keeps it where a tracker sees fingers, even if there is room beside the table. */
void panel_open(struct view *view, enum sheet sheet, int32_t subject, bool on_table);

/* The same, but closes it if that very panel is open. */
void panel_toggle(struct view *view, enum sheet sheet, int32_t subject, bool on_table);

/* Turns an object's panel to the page of that title, in any letter case. False if it has none. */
bool panel_turn_to(struct view *view, const char *title);

/* In table units; empty while it is closed. */
struct box panel_box(const struct view *view);

/* From table units to the points of a form_touch. */
struct point panel_locate(const struct view *view, struct point point);

void panel_touch(struct view *view, struct form_touch *touch);
