/* A workbench's scene played offline, with timed control messages. */
#pragma once

#include "launcher/offline/events.h"
#include "launcher/offline/workbench.h"

struct performance;

/* The edits change the workbench's scene as they are reached. Both arguments outlive it. */
struct performance *performance_create(struct workbench *bench, const GArray *events,
				       const struct engine_config *config);
void performance_destroy(struct performance *performance);

/* Makes the next frames of each channel. */
void performance_pull(struct performance *performance, float *const *outputs, uint32_t frames);
