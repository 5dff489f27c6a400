/* Changes a loop's length and leaves its pitch, through Rubber Band. */
#pragma once

#include "shm/sample.h"

/* The longest that a loop may be, before or after. */
#define STRETCH_MAX_SECONDS 300
#define STRETCH_MAX_RATIO 64

/* Makes a new segment that has no name yet, `ratio` times as long, and whose end leads into its
 * start. The same input always gives the same result. The guard frames are silent. */
bool stretch_loop(struct shm_store *store, const struct sample *loop, double ratio,
		  struct shm_segment **segment, struct sample *stretched, GError **error);
