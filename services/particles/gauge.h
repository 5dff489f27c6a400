/* Sums up what happens in the field as /state, and says when one is due. Pure. */
#pragma once

#include "model/cascade.h"
#include "particles/pushers.h"

/* Zeroed, it is idle. */
struct gauge {
	double hits_per_second;
	double gesture;
	double linger_seconds; /* until it is idle */
	double due_seconds; /* until the next /state */
};

/* Accounts for one step. */
void gauge_observe(struct gauge *gauge, const struct push *pushes, size_t push_count,
		   size_t hit_count, double seconds);

/* Nobody has pushed and nothing has hit for some seconds. */
bool gauge_is_idle(const struct gauge *gauge);

/* Returns true, with the state, ten times a second, or once a second while idle. */
bool gauge_take(struct gauge *gauge, double most_hits_per_second, struct ambience *ambience);
