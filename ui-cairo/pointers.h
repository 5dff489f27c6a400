/* Tells the particles where the mouse and a touch screen's fingers are. A tracker's fingers reach
 * them without the display. */
#pragma once

#include "ui-cairo/view/view.h"

/* Zeroed, it is ready. */
struct pointers {
	bool were_down;
};

/* For each frame. It sends nothing unless the particles are showing and a pointer is down. */
void pointers_send(struct pointers *pointers, const struct view *view);
