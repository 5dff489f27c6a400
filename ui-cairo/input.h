/* SDL's events, on their way to the recogniser and the key table. */
#pragma once

#include "ui-cairo/display.h"

/* Takes all that are waiting. Until there is a scene, only closing the window does anything. */
void input_poll(struct display *display, bool has_scene);
