#include "particles/gauge.h"

#include <math.h>

#define ACTIVE_PERIOD_SECONDS 0.1
#define IDLE_PERIOD_SECONDS 1.0
#define ACTIVITY_SECONDS 0.5
#define GESTURE_SECONDS 0.2
/* In widths of the field a second, over all that push. */
#define FULL_GESTURE_SPEED 4.0
/* Presence is a receiver's level, so it must outlast the ringing. */
#define LINGER_SECONDS 3.0

bool gauge_is_idle(const struct gauge *gauge)
{
	return gauge->linger_seconds <= 0;
}

void gauge_observe(struct gauge *gauge, const struct push *pushes, size_t push_count,
		   size_t hit_count, double seconds)
{
	double speed = 0;
	for (size_t i = 0; i < push_count; i++)
		speed += hypot(pushes[i].velocity.x, pushes[i].velocity.y);
	gauge->hits_per_second = gauge->hits_per_second * exp(-seconds / ACTIVITY_SECONDS) +
				 (double)hit_count / ACTIVITY_SECONDS;
	gauge->gesture -= (fmin(speed / FULL_GESTURE_SPEED, 1) - gauge->gesture) *
			  expm1(-seconds / GESTURE_SECONDS);
	bool was_idle = gauge_is_idle(gauge);
	gauge->linger_seconds =
		push_count || hit_count ? LINGER_SECONDS : gauge->linger_seconds - seconds;
	gauge->due_seconds = was_idle && !gauge_is_idle(gauge) ? 0 : gauge->due_seconds - seconds;
}

bool gauge_take(struct gauge *gauge, double most_hits_per_second, struct ambience *ambience)
{
	if (gauge->due_seconds > 0)
		return false;
	bool idle = gauge_is_idle(gauge);
	double period = idle ? IDLE_PERIOD_SECONDS : ACTIVE_PERIOD_SECONDS;
	gauge->due_seconds = period + fmod(gauge->due_seconds, period);
	*ambience = (struct ambience){0};
	if (!idle)
		*ambience = (struct ambience){
			(float)fmin(gauge->hits_per_second / most_hits_per_second, 1),
			(float)gauge->gesture, 1};
	return true;
}
