/* One engine taking over from another, unheard. The new one starts from silence, on the beat, so
 * that a replay can start the same way. For a second both play and only the old one is heard, while
 * the new one's notes and echoes build up; then they are crossfaded. Audio thread. */
#pragma once

#include "audio/engine/tap.h"

#define HANDOVER_CHUNK_FRAMES 256

struct handover {
	struct engine *from; /* NULL when none is under way */
	struct engine *to;
	int64_t frames_left;
	int64_t fade_frames;
	float heard[ENGINE_MAX_CHANNELS][HANDOVER_CHUNK_FRAMES];
};

/* A stretch of a cycle's buffers, any of which may be NULL. */
struct buffers {
	const float *inputs[2];
	float *outputs[ENGINE_MAX_CHANNELS];
	uint32_t frames;
};

/* Takes the first `frames` off the buffers, and returns them. */
struct buffers buffers_take(struct buffers *buffers, uint32_t frames);

/* How many frames the engine has to hand out before a successor would start on a multiple of
 * `grid_beats`; 0 if that is 0. */
int64_t handover_frames_until(const struct engine *from, double grid_beats, uint32_t rate);

void handover_begin(struct handover *handover, struct engine *to, struct engine *from,
		    uint32_t rate);

/* Fills the outputs: from `engine` alone, unless it is taking over. */
void handover_process(struct handover *handover, struct engine *engine, struct buffers buffers);

/* Ends it at once, as when the sound has broken off anyway. */
void handover_end(struct handover *handover);
