/* The tree is implicit: the middle site of a range splits it, on x and y by turns. */
#include "model/nearest.h"

#include <math.h>
#include <stdbool.h>

static double along(const struct site *site, bool on_y)
{
	return on_y ? site->y : site->x;
}

/* Hoare's selection: puts the median in the middle, the lesser before it. */
static void select_median(struct site *sites, ptrdiff_t count, bool on_y)
{
	ptrdiff_t middle = count / 2;
	ptrdiff_t low = 0;
	ptrdiff_t high = count - 1;
	while (low < high) {
		double pivot = along(&sites[middle], on_y);
		ptrdiff_t i = low;
		ptrdiff_t j = high;
		while (i <= j) {
			while (along(&sites[i], on_y) < pivot)
				i++;
			while (along(&sites[j], on_y) > pivot)
				j--;
			if (i > j)
				break;
			struct site swapped = sites[i];
			sites[i++] = sites[j];
			sites[j--] = swapped;
		}
		low = j < middle ? i : low;
		high = middle < i ? j : high;
	}
}

static double arrange(struct site *sites, size_t count, bool on_y)
{
	if (count == 0)
		return INFINITY;
	select_median(sites, (ptrdiff_t)count, on_y);
	size_t middle = count / 2;
	double before = arrange(sites, middle, !on_y);
	double after = arrange(sites + middle + 1, count - middle - 1, !on_y);
	sites[middle].least_radius = fmin(sites[middle].radius, fmin(before, after));
	return sites[middle].least_radius;
}

void nearest_arrange(struct site *sites, size_t count)
{
	arrange(sites, count, false);
}

static void consider(const struct site *site, struct nearest_query *query)
{
	if (site->radius >= query->below_radius - NEAREST_TIE)
		return;
	double dx = site->x - query->x;
	double dy = site->y - query->y;
	double distance = sqrt(dx * dx + dy * dy);
	bool wins_tie = query->index != NO_SITE && site->index < query->index;
	if (distance < query->distance + (wins_tie ? NEAREST_TIE : -NEAREST_TIE)) {
		query->distance = distance;
		query->index = site->index;
	}
}

static void search(const struct site *sites, size_t count, bool on_y, struct nearest_query *query)
{
	size_t middle = count / 2;
	if (count == 0 || sites[middle].least_radius >= query->below_radius - NEAREST_TIE)
		return;
	consider(&sites[middle], query);
	double beyond = (on_y ? query->y : query->x) - along(&sites[middle], on_y);
	const struct site *halves[] = {sites, sites + middle + 1};
	size_t counts[] = {middle, count - middle - 1};
	int own = beyond > 0;
	search(halves[own], counts[own], !on_y, query);
	if (fabs(beyond) <= query->distance + NEAREST_TIE)
		search(halves[!own], counts[!own], !on_y, query);
}

void nearest_find(const struct site *sites, size_t count, struct nearest_query *query)
{
	query->index = NO_SITE;
	search(sites, count, false, query);
}

void nearest_scan(const struct site *sites, size_t count, struct nearest_query *query)
{
	query->index = NO_SITE;
	for (size_t i = 0; i < count; i++)
		consider(&sites[i], query);
}
