/* Nearest-neighbour search over the table (a k-d tree), so that finding every connection takes
 * O(n log n). */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct site {
	double x;
	double y;
	double radius; /* its distance from the centre */
	int32_t id;
	double least_radius; /* of its subtree; set by nearest_arrange() */
};

struct nearest_query {
	double x;
	double y;
	double below_radius; /* only sites strictly closer to the centre than this */
	double distance; /* in: only sites strictly nearer than this; out: the best one's distance
			  */
	int32_t id; /* out; NO_ID when there is none. Ties go to the lower id. */
};

/* Reorders `sites` into a tree. */
void nearest_arrange(struct site *sites, size_t count);
void nearest_find(const struct site *sites, size_t count, struct nearest_query *query);
