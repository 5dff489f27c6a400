/* What an object wears: its two arcs, and its ring of steps or notes. */
#pragma once

#include "model/tangible.h"
#include "ui-cairo/paint/canvas.h"

void dials_show(struct canvas *canvas, const struct tangible *tangible);

/* A Sequencer's playhead or a Loop's progress, at `progress` of the way round. */
void dials_show_progress(struct canvas *canvas, const struct tangible *tangible, double progress);
