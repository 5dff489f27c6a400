/* Finds the messages that lead from one state of a scene to another, whatever caused the change:
 * a message, a finger or a tracker.
 *
 * Each message is applied to `replica` as a replay will apply it, and what it changes besides (a
 * move turns an object, a touch toggles a hardlink, a link lags by its hysteresis) is put right by
 * further ones. So the replica ends up sounding like the scene by construction. */
#pragma once

#include "model/scene.h"

/* The scene as a replay has it after reading it from a patch file. */
struct scene *retrace_replica(const struct scene *scene);

/* Brings the replica level with the scene, and appends the messages, without times, to an array
 * of owned strings. Tangibles of the scene with a stamp up to `since` are taken as unchanged. */
void retrace(struct scene *replica, const struct scene *scene, uint64_t since, GPtrArray *messages);
