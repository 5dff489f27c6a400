/* The elliptical grid mapping: lines of the square become arcs of ellipses. */
#include "particles/place.h"

#include <glib.h>
#include <math.h>

struct place place_on_table(struct place in_field)
{
	double x = 2 * in_field.x - 1;
	double y = 2 * in_field.y - 1;
	return (struct place){x * sqrt(1 - y * y / 2), y * sqrt(1 - x * x / 2)};
}

static double unbend(double along, double across)
{
	double base = 2 + along * along - across * across;
	double reach = 2 * G_SQRT2 * along;
	return CLAMP(0.5 + (sqrt(fmax(base + reach, 0)) - sqrt(fmax(base - reach, 0))) / 4, 0, 1);
}

struct place place_in_field(struct place on_table)
{
	double radius = fmax(hypot(on_table.x, on_table.y), 1);
	double x = on_table.x / radius;
	double y = on_table.y / radius;
	return (struct place){unbend(x, y), unbend(y, x)};
}
