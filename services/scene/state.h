/* The saved state: a scene, the patch file's text that it came from, and how far it has followed
 * the trackers. docs/architecture.md describes the format. */
#pragma once

#include "scene/tracked.h"

#define STATE_FILE "state"
#define STATE_VERSION 1
#define STATE_MAX_BYTES ((size_t)512 << 20)

/* In two steps, so that the slow one can run on another thread. */
GBytes *state_pack(const struct scene *scene, const struct tracking_cursor *cursor);
GBytes *state_seal(GBytes *packed);

/* Returns a connected scene. */
struct scene *state_open(GBytes *sealed, struct tracking_cursor *cursor, GError **error);
