/* The coin cascade's place in the model: the bodies of /hit and /state, and what /ctrl does to a
 * scene. */
#pragma once

#include "model/control.h"
#include "model/scene.h"

#define CASCADE_USUAL_GAMMA 1.5

enum border {
	SURFACE_UNKNOWN = -1,
	SURFACE_LEFT,
	SURFACE_RIGHT,
	SURFACE_TOP,
	SURFACE_BOTTOM,
};

/* A /hit. The floats are 0..1. */
struct hit {
	int32_t id;
	float x;
	float y;
	float energy;
	enum border surface;
};

/* A /state. All are 0..1. */
struct ambience {
	float activity;
	float gesture;
	float presence;
};

/* From a message, clamped; and back to one, which owns nothing. */
struct hit hit_from_control(const struct control *control);
struct ambience ambience_from_control(const struct control *control);
struct control hit_to_control(const struct hit *hit);
struct control ambience_to_control(const struct ambience *ambience);

/* The Cascade with the lowest id on the table, or NULL. */
const struct tangible *cascade_on_table(const struct scene *scene);

/* Applies a /ctrl to every Cascade. A patch without one gets one, in the dock, to keep the value.
 */
bool cascade_apply_ctrl(struct scene *scene, const struct control *control, GError **error);

/* Makes the /ctrl that tells an outside sender of an edit that has just been applied. Returns false
 * if there is nothing to tell: a /ctrl from UDP is never passed on, so none can go round in a
 * circle. On success the caller calls control_finish(). */
bool cascade_ctrl_for_edit(struct control *ctrl, const struct scene *scene,
			   const struct control *edit);
