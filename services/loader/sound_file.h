/* Sound files, through libsndfile. */
#pragma once

#include "shm/sample.h"

#define SOUND_MAX_SECONDS (2 * 3600)
#define SOUND_MAX_FRAMES ((int64_t)1 << 30)

/* Decodes into a new segment that has no name yet. Of more than two channels it takes the first
 * two; what is not a finite number becomes silence. The guard frames are silent. */
bool sound_file_decode(struct shm_store *store, const char *path, struct shm_segment **segment,
		       struct sample *sample, GError **error);

/* Whether the file ends before the sound that it announces does. It decodes next to nothing. */
bool sound_file_is_cut_short(const char *path);
