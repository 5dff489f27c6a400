/* The voices of one Sampleplay: who gets one, and who has to leave. Audio thread. */
#pragma once

#include "audio/engine/sampler/voice.h"

/* Beyond this many, a new voice steals an old one, which fades out in one of the spare places. */
#define CHOIR_POLYPHONY 512
#define CHOIR_VOICES (CHOIR_POLYPHONY + 128)

/* Zeroed, it is empty. */
struct choir {
	size_t count;
	struct voice voices[CHOIR_VOICES];
};

/* Ends the voices that a new one of this region chokes or crowds out, and returns its place, which
 * the caller starts; NULL if there is none. */
struct voice *choir_admit(struct choir *choir, const struct rig *rig,
			  const struct bank_region *region, const struct stroke *stroke,
			  int64_t frame, float rate);

/* Removes the voices that have finished, and those of `rig` if it is not NULL. */
void choir_sweep(struct choir *choir, const struct rig *rig);
