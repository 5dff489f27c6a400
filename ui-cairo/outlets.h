/* What the display asks of the other services: edits, loading, saving and the library. */
#pragma once

#include "ui-cairo/display.h"

struct view_outlets outlets_for(struct display *display);

/* A patch is loaded. Anything else goes into the Loop under `at`: the first file of a drop into its
 * present slot, and further ones into the slots after that. */
void outlets_drop(struct display *display, const char *path, struct point at);
