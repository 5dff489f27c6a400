/* The layers of the picture above its backdrop. Each draws in table units. */
#pragma once

#include "ui-cairo/paint/canvas.h"
#include "ui-cairo/view/view.h"

/* A table with more objects or lines than this shows the rest as plain dots and no lines. */
#define MAX_DETAILED 256

struct layer {
	void (*draw)(struct canvas *canvas, const struct view *view, void *state);
	/* For a layer with a state of its own; both may be NULL. Where the view has an actor,
	 * `create` may subscribe to a topic with actor_subscribe(). */
	void *(*create)(struct view *view);
	void (*destroy)(void *state);
};

/* From the bottom up; ends with NULL. */
extern const struct layer *const layers[];

extern const struct layer beat_layer;
extern const struct layer caption_layer;
extern const struct layer centre_layer;
extern const struct layer dock_layer;
extern const struct layer finger_layer;
extern const struct layer glow_layer;
extern const struct layer line_layer;
extern const struct layer notice_layer;
extern const struct layer object_layer;
extern const struct layer particle_layer;
extern const struct layer panel_layer;
extern const struct layer recording_layer;
