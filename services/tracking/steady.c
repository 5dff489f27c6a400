#include "tracking/steady.h"

#include <math.h>
#include <stdbool.h>

struct steady_angle steady_angle_at(double degrees)
{
	return (struct steady_angle){.held = degrees, .centre = degrees, .readings = 1};
}

/* A turn is followed in its own direction only, so the pitch never warbles. It ends on the crest of
 * the jitter; the dead band is centred on the mean instead, or the trough would start a turn back.
 */
void steady_angle_read(struct steady_angle *angle, double degrees, double band, int64_t now_ns)
{
	if (now_ns - angle->advanced_ns > STEADY_SETTLE_NS)
		angle->direction = 0;
	double step = remainder(degrees - angle->held, 360);
	double from_centre = remainder(degrees - angle->centre, 360);
	bool goes_on = step * angle->direction > 0;
	bool sets_off = fabs(step) > band && (angle->direction != 0 || fabs(from_centre) > band);
	if (goes_on || sets_off) {
		*angle = steady_angle_at(degrees);
		angle->direction = step > 0 ? 1 : -1;
		angle->advanced_ns = now_ns;
	} else if (angle->direction != 0) {
		angle->readings++;
		angle->centre += from_centre / angle->readings;
	}
}

struct steady_place steady_place_at(double x, double y)
{
	return (struct steady_place){.x = x, .y = y, .centre_x = x, .centre_y = y, .readings = 1};
}

void steady_place_read(struct steady_place *place, double x, double y, double band, int64_t now_ns)
{
	if (hypot(x - place->centre_x, y - place->centre_y) > band) {
		*place = steady_place_at(x, y);
		place->moving_until_ns = now_ns + STEADY_SETTLE_NS;
	} else if (now_ns < place->moving_until_ns) {
		place->x = x;
		place->y = y;
		place->readings++;
		place->centre_x += (x - place->centre_x) / place->readings;
		place->centre_y += (y - place->centre_y) / place->readings;
	}
}
