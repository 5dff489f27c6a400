/* Where the parts of an object lie around its centre, and where a connection runs. Drawing and
 * touching both go by these, so what is seen is what is hit. */
#pragma once

#include "model/scene.h"
#include "ui-cairo/view/point.h"

#define ARC_RADIUS 0.088
#define ARC_SPAN (TAU * 0.39)
#define RING_RADIUS 0.122 /* of a Sequencer's steps and a Tonalizer's notes */
#define RING_REACH 0.028 /* how much further out a step at full volume ends */
#define OUTPUT_RADIUS 0.022

enum side {
	SIDE_LEFT = -1, /* the rotation's value */
	SIDE_RIGHT = 1, /* the slider */
};

struct segment {
	struct point from;
	struct point to;
};

static inline struct point segment_nearest(struct segment line, struct point point)
{
	struct point along = point_minus(line.to, line.from);
	struct point offset = point_minus(point, line.from);
	double share =
		(offset.x * along.x + offset.y * along.y) / (along.x * along.x + along.y * along.y);
	return point_between(line.from, line.to, clamp_unit(share));
}

static inline struct point anatomy_centre(const struct tangible *tangible)
{
	return (struct point){tangible->x, tangible->y};
}

/* Whether it is an object that lies on the table; the Output is not. */
bool anatomy_is_placed(const struct tangible *tangible);

/* The parameter that an arc shows, or NO_PARAM. */
int anatomy_arc_param(const struct tangible *tangible, enum side side);

/* Both arcs run from 0 at the bottom to 1 at the top. */
double anatomy_arc_angle(enum side side, double travel);
double anatomy_arc_travel(enum side side, struct point offset);

/* How many segments the left arc has, one for each slot or preset; 0 if it is continuous. */
int anatomy_segments(const struct tangible *tangible);

/* How many steps or notes it wears, clockwise from the top; 0 for most types. */
int anatomy_ring_count(const struct tangible *tangible);
double anatomy_ring_angle(int count, int index);
int anatomy_ring_index(int count, struct point offset);
bool anatomy_ring_is_on(const struct tangible *tangible, int index);

/* How far from its centre its arcs or ring extend. */
double anatomy_reach(const struct tangible *tangible);

/* A connection from edge to edge. False if there is nothing of it to see. */
bool anatomy_line(const struct scene *scene, const struct connection *connection,
		  struct segment *line);
