/* Everything in modules/ is compiled once for each instruction set. This is one such build. */
#pragma once

#include "audio/engine/plan.h"

struct kernels {
	const char *isa;
	/* NULL for a type that makes no sound of its own. The Output's is the master. */
	const struct module *modules[TYPE_COUNT];
	const struct module *coins;
	const struct module *room;
	/* Runs every node for one block. */
	void (*run)(struct schedule *schedule, struct block *block);
	/* The largest magnitude; infinite or NaN if any sample is. `count` is a multiple of 16. */
	float (*peak)(const float *samples, size_t count);
};

/* NULL picks the best. */
const struct kernels *kernels_find(const char *isa);
