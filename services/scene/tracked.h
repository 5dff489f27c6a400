/* Applies what the trackers see to the scene. */
#pragma once

#include "ipc/tracking_codec.h"
#include "model/scene.h"

/* How far the scene has followed a run of the tracking service. It is saved with the scene, so that
 * after a restart old news does not undo what a finger has done since. */
struct tracking_cursor {
	int64_t sender; /* the frames' `run`, or their sender if they have none */
	int64_t serial;
};

/* Applies the objects that have changed since the cursor, and moves the cursor on. */
void tracked_apply(struct scene *scene, struct tracking_cursor *cursor, int64_t sender,
		   const struct tracking_frame *frame);

/* For a scene that has just been loaded: puts down every object that lies on the real table. */
void tracked_put_all(struct scene *scene, const struct tracking_frame *frame);
