/* Moving objects over the table and through the dock, and turning them with a second finger. */
#include "ui-cairo/panel/panel.h"
#include "ui-cairo/touch/finger.h"

#define TWIST_REACH 0.3
/* The angle between fingers that are closer than this is mostly noise. */
#define LEAST_TWIST_SPAN 0.02

static struct finger *carrier_of(struct recogniser *recogniser, int32_t id)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		struct finger *finger = &recogniser->fingers[i];
		if (finger->gesture == &carry_gesture && finger->subject == id)
			return finger;
	}
	return NULL;
}

static void grip(struct finger *finger, const struct tangible *tangible)
{
	finger->subject = finger->mark->held = tangible->id;
	finger->carry.placed = !tangible->docked;
	finger->carry.centre = tangible->docked ? finger->at : anatomy_centre(tangible);
	finger->carry.offset = point_minus(finger->carry.centre, finger->at);
	finger->carry.degrees = tangible->angle;
}

static bool claim_object(struct recogniser *recogniser, struct finger *finger)
{
	const struct view *view = recogniser->view;
	const struct spot *spot = dock_spot_at(&view->dock, finger->at);
	const struct tangible *tangible = view_object_near(view, finger->at, GRIP_RADIUS);
	if (!tangible && spot)
		tangible = scene_find(view->scene, spot->id);
	if (!tangible || carrier_of(recogniser, tangible->id))
		return false;
	grip(finger, tangible);
	return true;
}

static void place(struct view *view, const struct finger *finger)
{
	EDIT(view, finger->tag, VERB_PLACE, finger->subject, finger->carry.centre.x,
	     finger->carry.centre.y, finger->carry.degrees);
}

void carry_turn(struct view *view, struct finger *carrier, double degrees)
{
	carrier->strayed = true;
	carrier->carry.degrees += degrees;
	if (carrier->carry.placed && scene_find(view->scene, carrier->subject))
		EDIT(view, carrier->tag, VERB_TURN, carrier->subject, degrees);
}

/* How far the line between two fingers has turned with one's last move. */
static double twist_degrees(const struct finger *moved)
{
	struct point before = point_minus(moved->previous, moved->partner->at);
	struct point after = point_minus(moved->at, moved->partner->at);
	if (fmin(point_length(before), point_length(after)) < LEAST_TWIST_SPAN)
		return 0;
	return remainder(point_angle(after) - point_angle(before), TAU) * 360 / TAU;
}

static void move_object(struct view *view, struct finger *finger)
{
	if (!finger->strayed || !scene_find(view->scene, finger->subject))
		return;
	if (finger->partner) {
		finger->carry.offset = point_minus(finger->carry.centre, finger->at);
		carry_turn(view, finger, twist_degrees(finger));
		return;
	}
	finger->carry.centre = point_add(finger->at, finger->carry.offset);
	bool on_table = point_length(finger->carry.centre) <= 1;
	if (on_table)
		place(view, finger);
	else if (finger->carry.placed)
		EDIT(view, finger->tag, VERB_DOCK, finger->subject);
	finger->carry.placed = on_table;
}

static void tap_object(struct view *view, struct finger *finger)
{
	if (scene_find(view->scene, finger->subject))
		panel_toggle(view, SHEET_OBJECT, finger->subject, finger_is_tracked(finger));
}

static void drop_object(struct view *view, struct finger *finger, bool cancelled)
{
	const struct spot *spot = dock_spot_at(&view->dock, finger->at);
	if (!cancelled && !finger->carry.placed && spot && spot->kind == SPOT_NEW)
		EDIT(view, finger->tag, VERB_DELETE, finger->subject);
}

const struct gesture carry_gesture = {claim_object, move_object, .tap = tap_object,
				      .end = drop_object};

/* A finger that rests on one side of an object grips it once another lands on the other side. */
static bool pinch(struct recogniser *recogniser, struct finger *first, const struct finger *second)
{
	const struct tangible *tangible = view_object_near(
		recogniser->view, point_between(first->at, second->at, 0.5), TANGIBLE_RADIUS);
	if (first->strayed || first->gesture == &panel_gesture ||
	    first->gesture == &button_gesture || first->gesture == &carry_gesture || !tangible ||
	    point_distance(first->at, second->at) > 2 * TWIST_REACH ||
	    carrier_of(recogniser, tangible->id))
		return false;
	if (first->gesture->end)
		first->gesture->end(recogniser->view, first, true);
	first->gesture = &carry_gesture;
	first->mark->cutting = false;
	grip(first, tangible);
	return true;
}

static bool claim_twist(struct recogniser *recogniser, struct finger *finger)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		struct finger *other = &recogniser->fingers[i];
		if (!other->gesture || other->partner)
			continue;
		bool beside = other->gesture == &carry_gesture && other->carry.placed &&
			      point_distance(other->carry.centre, finger->at) < TWIST_REACH;
		if (beside || pinch(recogniser, other, finger)) {
			finger->partner = other;
			other->partner = finger;
			other->strayed = true;
			return true;
		}
	}
	return false;
}

static void move_twist(struct view *view, struct finger *finger)
{
	if (finger->partner)
		carry_turn(view, finger->partner, twist_degrees(finger));
}

const struct gesture twist_gesture = {claim_twist, move_twist};
