/* A workbench's scene played offline, with timed control messages and a take's cues. */
#pragma once

#include "audio/engine/tap.h"
#include "launcher/offline/events.h"
#include "launcher/offline/workbench.h"

struct performance;

/* The edits change the workbench's scene as they are reached. Both arguments outlive it. */
struct performance *performance_create(struct workbench *bench, const GArray *events,
				       const struct engine_config *config);
void performance_destroy(struct performance *performance);

/* Plays a sound file of the engine's rate into the input ports, until a take's first break. Call it
 * before the first pull. */
bool performance_open_input(struct performance *performance, const char *path, GError **error);

/* Makes the next frames of each channel. With NULL `outputs`, only a tap hears them. */
void performance_pull(struct performance *performance, float *const *outputs, uint32_t frames);

/* Before the first pull. The tap runs up to two blocks ahead of what has been pulled. */
void performance_set_tap(struct performance *performance, const struct engine_tap *tap);

/* The performance's frame for a frame of the engine that is playing now. They differ after a break
 * in a take. */
int64_t performance_frame_of(const struct performance *performance, int64_t engine_frame);

const struct scene *performance_scene(const struct performance *performance);
const struct engine_config *performance_config(const struct performance *performance);
