/* Tells a tracker's jitter from a hand's movement. A resting value is held exactly. Once a reading
 * leaves the dead band the value catches up with it, so nothing is lost, and then follows without
 * delay until the hand has stopped. */
#pragma once

#include <stdint.h>

#include "ipc/clock.h"

/* A hand that gets nowhere for this long has stopped. */
#define STEADY_SETTLE_NS (400 * NS_PER_MS)

struct steady_angle {
	double held; /* degrees */
	double centre; /* of the dead band: the mean of the readings since the turn ended */
	int readings; /* in that mean */
	int direction; /* of the turn under way; 0 at rest */
	int64_t advanced_ns;
};

struct steady_place {
	double x;
	double y;
	double centre_x; /* of the dead band: the mean of the readings since it last left it */
	double centre_y;
	int readings;
	int64_t moving_until_ns;
};

struct steady_angle steady_angle_at(double degrees);
void steady_angle_read(struct steady_angle *angle, double degrees, double band, int64_t now_ns);

struct steady_place steady_place_at(double x, double y);
void steady_place_read(struct steady_place *place, double x, double y, double band, int64_t now_ns);
