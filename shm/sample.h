/* A decoded sample in a segment: planar 32-bit floats, with guard frames before and after each
 * channel so that an interpolator may read past either end without checking. */
#pragma once

#include "shm/store.h"

#define SAMPLE_GUARD_FRAMES 256

extern const struct shm_format sample_format;

/* A checked view of a segment; valid while the segment is referenced. */
struct sample {
	float *channels[2]; /* the same twice for mono; read-only except for the one who made it */
	int channel_count;
	int64_t frames;
	double rate;
};

/* Makes a silent sample. Returns 0 or a negative errno. */
int sample_allocate(struct shm_store *store, int channel_count, int64_t frames, double rate,
		    struct shm_segment **segment, struct sample *sample);

/* Returns -EPROTO if the header does not fit the segment. */
int sample_view(const struct shm_segment *segment, struct sample *sample);
