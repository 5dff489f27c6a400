/* The engine's control-thread half: turns scenes into plans, and owns all that plans point to.
 * One plan at a time is out with the audio thread; edits that come meanwhile go into the next. */
#pragma once

#include "audio/engine/kernels.h"

struct planner;

struct planner *planner_create(const struct engine_config *config, const struct kernels *kernels);
void planner_destroy(struct planner *planner);

/* Call only while no plan is out. `frame` is the next that the audio thread will make. Returns the
 * next plan, which stays the planner's, or NULL if the sound needs no change. */
struct plan *planner_next(struct planner *planner, const struct scene *scene,
			  const struct engine_assets *assets, int64_t frame);

/* Whether planner_next() has something to do later even if the scene stays as it is. */
bool planner_busy(const struct planner *planner);
