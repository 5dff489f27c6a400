/* Nearest-neighbour search over the table (a k-d tree), so that finding every connection takes
 * O(n log n). */
#pragma once

#include <stddef.h>

/* Distances closer than this are a tie; files hold six digits, and rounding must not decide. */
#define NEAREST_TIE 1e-9
#define NO_SITE (-1)

struct site {
	double x;
	double y;
	double radius; /* its distance from the centre */
	int index;
	double least_radius; /* of its subtree; set by nearest_arrange() */
};

struct nearest_query {
	double x;
	double y;
	double below_radius; /* only sites strictly closer to the centre than this */
	double distance; /* in: only sites strictly nearer than this; out: the best one's */
	int index; /* out: the best one's, the lower in a tie; or NO_SITE */
};

/* Reorders `sites` into a tree. */
void nearest_arrange(struct site *sites, size_t count);
void nearest_find(const struct site *sites, size_t count, struct nearest_query *query);

/* The same answer from sites in any order, by looking at each. */
void nearest_scan(const struct site *sites, size_t count, struct nearest_query *query);
