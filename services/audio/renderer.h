/* The engine's offline host. Its frame 0 is beat 0: the engine's latency is taken out. */
#pragma once

#include "audio/engine/engine.h"
#include "shm/sample.h"

struct renderer;

/* Whoever drives a render. */
struct renderer_source {
	/* Applies the edits, and queues with engine_play() the events, that fall before
	 * `end_frame`. Returns the frame of the next one, or INT64_MAX. */
	int64_t (*advance)(void *data, struct engine *engine, int64_t end_frame);
	void *data;
	const struct scene *scene;
	const struct engine_assets *assets;
};

/* The source and what it points to outlive the renderer. */
struct renderer *renderer_create(const struct engine_config *config,
				 const struct renderer_source *source);
void renderer_destroy(struct renderer *renderer);

/* Feeds the input ports from frame 0 on; it is heard one block later, as it would be live. Its
 * guard frames are silent, and it outlives the renderer. */
void renderer_set_input(struct renderer *renderer, const struct sample *input);

/* Makes the next frames of each channel. */
void renderer_pull(struct renderer *renderer, float *const *outputs, uint32_t frames);
