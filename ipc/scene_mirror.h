/* A service's read-only copy of the scene. It follows deltas, and asks for a snapshot whenever it
 * has missed one or the scene service has restarted. While that service is down the copy stays. */
#pragma once

#include "ipc/actor.h"
#include "model/scene.h"

struct scene_mirror;

/* `on_change` runs once after each burst of changes. Stamps keep rising across snapshots. */
struct scene_mirror *scene_mirror_create(struct actor *actor, void (*on_change)(void *data),
					 void *data);
void scene_mirror_destroy(struct scene_mirror *mirror);

/* NULL until the first snapshot. It and its tangibles are valid until the main loop runs again. */
const struct scene *scene_mirror_get(const struct scene_mirror *mirror);
