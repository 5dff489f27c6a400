#include "ui-cairo/view/anatomy.h"

/* Nothing beyond this can be in a picture. */
#define FARTHEST 8

bool anatomy_is_placed(const struct tangible *tangible)
{
	return !tangible->docked && tangible->type != TYPE_OUTPUT;
}

int anatomy_arc_param(const struct tangible *tangible, enum side side)
{
	const struct subtype_spec *subtype = tangible_subtype(tangible);
	return side == SIDE_LEFT ? subtype->rotation : subtype->slider;
}

double anatomy_arc_angle(enum side side, double travel)
{
	double rise = (travel - 0.5) * ARC_SPAN;
	return side == SIDE_LEFT ? M_PI + rise : -rise;
}

double anatomy_arc_travel(enum side side, struct point offset)
{
	return clamp_unit(0.5 + atan2(-offset.y, (int)side * offset.x) / ARC_SPAN);
}

int anatomy_segments(const struct tangible *tangible)
{
	int index = anatomy_arc_param(tangible, SIDE_LEFT);
	const struct param_spec *params = tangible_spec(tangible)->params;
	return index != NO_PARAM && params[index].curve == CURVE_CYCLIC ? (int)params[index].max + 1
									: 0;
}

int anatomy_ring_count(const struct tangible *tangible)
{
	if (tangible->type == TYPE_SEQUENCER)
		return SEQUENCE_STEPS;
	return tangible->type == TYPE_TONALIZER ? SCALE_NOTES : 0;
}

double anatomy_ring_angle(int count, int index)
{
	return TAU * index / count - TAU / 4;
}

int anatomy_ring_index(int count, struct point offset)
{
	return (int)lround(fraction(point_angle(offset) / TAU + 0.25) * count) % count;
}

bool anatomy_ring_is_on(const struct tangible *tangible, int index)
{
	int part = tangible_current_part(tangible);
	if (tangible->type == TYPE_TONALIZER)
		return tangible->tones[part].scale[index] >= 0.5;
	const struct sequence *sequence = &tangible->sequences[part];
	if (tangible->subtype != SEQUENCER_TENORI)
		return sequence->steps[index] >= 0.5;
	for (int row = 0; row < TENORI_ROWS; row++) {
		if (sequence->rows[row] >= 0.5 && sequence->tenori[row][index] >= 0.5)
			return true;
	}
	return false;
}

double anatomy_reach(const struct tangible *tangible)
{
	if (tangible->type == TYPE_SEQUENCER)
		return RING_RADIUS + RING_REACH;
	return anatomy_ring_count(tangible) ? RING_RADIUS + 0.018 : ARC_RADIUS + 0.018;
}

bool anatomy_line(const struct scene *scene, const struct connection *connection,
		  struct segment *line)
{
	const struct tangible *from = scene_find(scene, connection->from);
	const struct tangible *to = scene_find(scene, connection->to);
	bool to_output = connection->to == OUTPUT_ID;
	if (!from || (!to && !to_output))
		return false;
	struct point start = anatomy_centre(from);
	struct point end = to_output ? (struct point){0, 0} : anatomy_centre(to);
	double length = point_distance(start, end);
	double head = TANGIBLE_RADIUS * 0.8;
	double tail = to_output ? OUTPUT_RADIUS / 2 : head;
	if (length <= head + tail || point_length(start) > FARTHEST || point_length(end) > FARTHEST)
		return false;
	*line = (struct segment){point_between(start, end, head / length),
				 point_between(end, start, tail / length)};
	return true;
}
