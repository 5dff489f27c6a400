/* Writes a take's journal for one engine, on audio's control thread: its patch, and the lines that
 * make an offline engine do what this one did. It records what the engine took in, not what was
 * sent to the table, so fingers, trackers and MIDI need nothing of their own. */
#pragma once

#include "audio/tape.h"

struct scribe;

/* Taps an engine that has not been given a scene yet. The take outlives the scribe. */
struct scribe *scribe_create(struct engine *engine, const struct engine_config *config,
			     const struct take *take);

/* Only once it has finished, or the audio thread has let go of its engine. */
void scribe_destroy(struct scribe *scribe);

/* Call after every engine_update(), with the same arguments, and some ten times a second. */
void scribe_follow(struct scribe *scribe, const struct scene *scene,
		   const struct engine_assets *assets);

/* Whether the take was stopped, and its last line has been written. */
bool scribe_has_finished(const struct scribe *scribe);
