/* One envelope for a whole node, played by whatever notes reach it. It is held while any key is. */
#pragma once

#include "audio/engine/dsp/contour.h"
#include "audio/engine/module.h"

struct keying_settings {
	bool sequenced;
	float fade_step; /* for each frame */
	uint32_t patience_blocks; /* this long after the last note it lets go; 0 is never */
	struct contour_shape shape;
};

/* Zeroed, no note has come. */
struct keying {
	bool played; /* notes have come, and not from a Sequencer */
	float grip; /* 0 while the node is left open, 1 while the envelope rules it */
	uint32_t idle_blocks;
	uint64_t held[2]; /* a bit for each key */
	struct contour contour;
};

/* Control thread. An effect lets go when notes stop coming; a generator stays silent. */
void keying_prepare(struct keying_settings *settings, const struct preparation *preparation);

/* The rest are real-time safe. */

/* For a new node, which needs no fade. */
static inline void keying_start(struct keying *keying, const struct keying_settings *settings)
{
	keying->grip = settings->sequenced;
}

/* The envelope itself for one block: 0 when no note sounds. */
void keying_render(struct keying *keying, const struct keying_settings *settings,
		   const struct event *events, float *levels);

/* Whether nothing is sending notes, so that keying_gate() would give only ones. */
static inline bool keying_is_open(const struct keying *keying,
				  const struct keying_settings *settings,
				  const struct event *events)
{
	return !events && !settings->sequenced && !keying->played && keying->grip == 0;
}

/* A factor for each frame of one block: the envelope while something sends notes, else 1. */
void keying_gate(struct keying *keying, const struct keying_settings *settings,
		 const struct event *events, float *levels);

/* The same for the block's last frame only. */
float keying_gate_end(struct keying *keying, const struct keying_settings *settings,
		      const struct event *events);
