/* Plane geometry. Unless a name says otherwise, lengths are in table units: the rim is at 1. */
#pragma once

#include <math.h>
#include <stdbool.h>

#define TAU (2 * M_PI)

struct point {
	double x;
	double y;
};

struct box {
	double x;
	double y;
	double width;
	double height;
};

static inline struct point point_add(struct point a, struct point b)
{
	return (struct point){a.x + b.x, a.y + b.y};
}

static inline struct point point_minus(struct point a, struct point b)
{
	return (struct point){a.x - b.x, a.y - b.y};
}

static inline struct point point_between(struct point a, struct point b, double share)
{
	return (struct point){a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share};
}

/* Angles are radians, clockwise from the right. */
static inline struct point point_polar(double radius, double angle)
{
	return (struct point){radius * cos(angle), radius * sin(angle)};
}

static inline double point_angle(struct point point)
{
	return atan2(point.y, point.x);
}

static inline double point_length(struct point point)
{
	return sqrt(point.x * point.x + point.y * point.y);
}

static inline double point_distance(struct point a, struct point b)
{
	return point_length(point_minus(a, b));
}

static inline bool box_holds(struct box box, struct point point)
{
	return point.x >= box.x && point.x < box.x + box.width && point.y >= box.y &&
	       point.y < box.y + box.height;
}

static inline struct point box_centre(struct box box)
{
	return (struct point){box.x + box.width / 2, box.y + box.height / 2};
}

static inline struct box box_inset(struct box box, double by)
{
	return (struct box){box.x + by, box.y + by, box.width - 2 * by, box.height - 2 * by};
}

static inline double clamp_unit(double value)
{
	return value > 0 ? (value < 1 ? value : 1) : 0;
}

static inline double fraction(double value)
{
	return value - floor(value);
}
