/* Fingers on what an object wears: its slider, its left arc, and its steps or notes. None acts on
 * merely coming down, because the finger may yet turn out to be one of two that turn the object. */
#include "ui-cairo/touch/finger.h"

#define ARC_REACH 0.032
#define ARC_OVERHANG 0.07 /* of its length, past each end */
#define RING_INNER (ARC_RADIUS + 0.013)
/* Dragging a step this far out from the ring's inside gives full volume. */
#define VOLUME_TRAVEL 0.11

static struct point offset_from(const struct tangible *tangible, struct point at)
{
	return point_minus(at, anatomy_centre(tangible));
}

static bool claim_arc(struct recogniser *recogniser, struct finger *finger, enum side side)
{
	const struct tangible *tangible =
		view_object_near(recogniser->view, finger->at, ARC_RADIUS + ARC_REACH);
	if (!tangible || anatomy_arc_param(tangible, side) == NO_PARAM)
		return false;
	struct point offset = offset_from(tangible, finger->at);
	if (fabs(atan2(offset.y, (int)side * offset.x)) > (0.5 + ARC_OVERHANG) * ARC_SPAN)
		return false;
	finger->subject = finger->mark->held = tangible->id;
	finger->dial.index = -1;
	return true;
}

static bool claim_slider(struct recogniser *recogniser, struct finger *finger)
{
	return claim_arc(recogniser, finger, SIDE_RIGHT);
}

static void slide(struct view *view, struct finger *finger)
{
	const struct tangible *tangible = scene_find(view->scene, finger->subject);
	int index = tangible ? anatomy_arc_param(tangible, SIDE_RIGHT) : NO_PARAM;
	if (index == NO_PARAM)
		return;
	const struct param_spec *param = &tangible_spec(tangible)->params[index];
	struct point offset = offset_from(tangible, finger->at);
	/* A finger that runs past the end of the arc stays at that end. */
	if (offset.x < 0 && finger->dial.index >= 0)
		offset.y = copysign(offset.y, finger->dial.index ? -1 : 1);
	finger->dial.index = offset.y < 0;
	edits_set(view, finger->tag, tangible->id, param->name,
		  param_from_travel(param, anatomy_arc_travel(SIDE_RIGHT, offset)));
}

const struct gesture slider_gesture = {claim_slider, slide, .tap = slide};

static bool claim_left_arc(struct recogniser *recogniser, struct finger *finger)
{
	return claim_arc(recogniser, finger, SIDE_LEFT);
}

static void pick_segment(struct view *view, struct finger *finger)
{
	const struct tangible *tangible = scene_find(view->scene, finger->subject);
	int count = tangible ? anatomy_segments(tangible) : 0;
	if (!count)
		return;
	double travel = anatomy_arc_travel(SIDE_LEFT, offset_from(tangible, finger->at));
	const struct param_spec *param =
		&tangible_spec(tangible)->params[anatomy_arc_param(tangible, SIDE_LEFT)];
	edits_set(view, finger->tag, tangible->id, param->name,
		  MIN((int)(travel * count), count - 1));
	captions_name_file(view->captions, tangible->id, view->now_seconds);
}

/* One finger that circles the object from its left arc turns it. */
static void move_left_arc(struct view *view, struct finger *finger)
{
	const struct tangible *tangible = scene_find(view->scene, finger->subject);
	if (!tangible || !finger->strayed)
		return;
	double turned = point_angle(offset_from(tangible, finger->at)) -
			point_angle(offset_from(tangible, finger->previous));
	if (anatomy_segments(tangible))
		pick_segment(view, finger);
	else
		EDIT(view, finger->tag, VERB_TURN, tangible->id,
		     remainder(turned, TAU) * 360 / TAU);
}

const struct gesture left_arc_gesture = {claim_left_arc, move_left_arc, .tap = pick_segment};

static bool claim_ring(struct recogniser *recogniser, struct finger *finger)
{
	const struct tangible *tangible =
		view_object_near(recogniser->view, finger->at, RING_RADIUS + RING_REACH + 0.005);
	int count = tangible ? anatomy_ring_count(tangible) : 0;
	if (!count)
		return false;
	struct point offset = offset_from(tangible, finger->at);
	if (offset.x < 0 && point_length(offset) < RING_INNER)
		return false;
	finger->subject = finger->mark->held = tangible->id;
	finger->dial.index = anatomy_ring_index(count, offset);
	finger->dial.was_on = anatomy_ring_is_on(tangible, finger->dial.index);
	return true;
}

static void drag_step(struct view *view, struct finger *finger)
{
	const struct tangible *tangible = scene_find(view->scene, finger->subject);
	if (!finger->strayed || !tangible || tangible->type != TYPE_SEQUENCER)
		return;
	if (!finger->dial.was_on)
		edits_switch_ring(view, finger->tag, tangible, finger->dial.index, true);
	finger->dial.was_on = true;
	struct words name = units_words("sequence.%d.volumes.%d", tangible_current_part(tangible),
					finger->dial.index);
	double out = point_length(offset_from(tangible, finger->at)) - RING_INNER;
	edits_set(view, finger->tag, tangible->id, name.text, clamp_unit(out / VOLUME_TRAVEL));
}

static void tap_ring(struct view *view, struct finger *finger)
{
	const struct tangible *tangible = scene_find(view->scene, finger->subject);
	if (tangible && finger->dial.index < anatomy_ring_count(tangible))
		edits_switch_ring(view, finger->tag, tangible, finger->dial.index,
				  !finger->dial.was_on);
}

const struct gesture ring_gesture = {claim_ring, drag_step, .tap = tap_ring};
