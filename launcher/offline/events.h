/* Events files. A line is `SECONDS ADDRESS ARG...`, quoted as in a shell; # starts a comment. */
#pragma once

#include "model/control.h"
#include "model/cue.h"
#include "model/scene.h"

#define EVENTS_MAX_BYTES ((size_t)1 << 30)

struct timed_control {
	double seconds;
	int line;
	struct control control; /* unless it is a cue */
	struct cue cue;
	struct scene *patch; /* what a CUE_LOAD names */
};

/* An empty array of struct timed_control, which owns them. */
GArray *events_create(void);

/* Returns them in order of time, and of the file within one time. They are tried on a copy of
 * `scene`, so that one which cannot apply is an error before anything is rendered. */
GArray *events_read(const char *path, const struct scene *scene, GError **error);

/* The last cue of a kind, or NULL. */
const struct timed_control *events_find_cue(const GArray *events, enum cue_kind kind);
