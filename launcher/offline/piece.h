/* What `render` and `export` are given: a patch with or without events, or a take's folder. */
#pragma once

#include "launcher/offline/performance.h"

#define OPTION_EVENTS \
	{ \
		"events", "FILE", "Control messages to play, as lines of SECONDS ADDRESS ARG..." \
	}
#define OPTION_RATE \
	{ \
		"rate", "R", "The sample rate [a take's own, else 48000]" \
	}

struct piece {
	struct workbench *bench;
	GArray *events;
	uint32_t rate; /* a take's own, else the usual */
	int channels;
	double seconds; /* a take's length; else 0 */
};

/* Reads the call's first argument and its --events. The caller calls piece_finish() whatever the
 * outcome. */
bool piece_open(struct piece *piece, const struct call *call, GError **error);
void piece_finish(struct piece *piece);

/* False if the call cannot bring a length of its own, whatever its files hold. */
bool piece_may_be_take(const struct call *call);
