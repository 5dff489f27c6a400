#include "model/calibration.h"

#include <math.h>

static double wrap_degrees(double angle)
{
	double wrapped = fmod(angle, 360);
	return wrapped < 0 ? fmod(wrapped + 360, 360) : wrapped;
}

/* Its own inverse. */
static struct pose flip(const struct calibration *calibration, struct pose pose)
{
	if (calibration->flip_x)
		pose = (struct pose){-pose.x, pose.y, -pose.angle};
	if (calibration->flip_y)
		pose = (struct pose){pose.x, -pose.y, 180 - pose.angle};
	return pose;
}

static struct pose rotate(struct pose pose, double degrees)
{
	double cosine = cos(degrees * M_PI / 180);
	double sine = sin(degrees * M_PI / 180);
	return (struct pose){pose.x * cosine - pose.y * sine, pose.x * sine + pose.y * cosine,
			     pose.angle + degrees};
}

/* Scaling leaves the angle alone: trackers measure it in pixels, which are square whatever the
 * shape of the picture. */
struct pose calibration_apply(const struct calibration *calibration, struct pose seen)
{
	struct pose pose = flip(calibration, seen);
	pose.x *= calibration->scale_x;
	pose.y *= calibration->scale_y;
	pose = rotate(pose, calibration->rotation_degrees);
	return (struct pose){pose.x + calibration->offset_x, pose.y + calibration->offset_y,
			     wrap_degrees(pose.angle)};
}

struct pose calibration_invert(const struct calibration *calibration, struct pose placed)
{
	struct pose pose = {placed.x - calibration->offset_x, placed.y - calibration->offset_y,
			    placed.angle};
	pose = rotate(pose, -calibration->rotation_degrees);
	pose.x /= calibration->scale_x;
	pose.y /= calibration->scale_y;
	pose = flip(calibration, pose);
	pose.angle = wrap_degrees(pose.angle);
	return pose;
}
