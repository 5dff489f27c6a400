#include <string.h>

#include "ui-cairo/panel/panel.h"
#include "ui-cairo/touch/finger.h"

#define DEGREES_PER_NOTCH 15
/* Notches that follow within this are one gesture. */
#define WHEEL_PAUSE_SECONDS 0.8

static const struct gesture *const gestures[] = {
	&panel_gesture,  &button_gesture,   &carry_gesture, &twist_gesture,  &ring_gesture,
	&slider_gesture, &left_arc_gesture, &hold_gesture,  &stroke_gesture,
};

struct recogniser *recogniser_create(struct view *view)
{
	struct recogniser *recogniser = g_new0(struct recogniser, 1);
	recogniser->view = view;
	return recogniser;
}

void recogniser_destroy(struct recogniser *recogniser)
{
	g_free(recogniser);
}

static struct finger *find(struct recogniser *recogniser, struct finger_id id)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		struct finger *finger = &recogniser->fingers[i];
		if (finger->gesture && finger->id.source == id.source &&
		    finger->id.number == id.number)
			return finger;
	}
	return NULL;
}

static void end(struct view *view, struct finger *finger, bool cancelled)
{
	if (!cancelled && !finger->strayed && finger->gesture->tap)
		finger->gesture->tap(view, finger);
	if (finger->gesture->end)
		finger->gesture->end(view, finger, cancelled);
	if (finger->partner)
		finger->partner->partner = NULL;
	finger->mark->down = false;
	finger->gesture = NULL;
}

void recogniser_down(struct recogniser *recogniser, struct finger_id id, struct point at)
{
	struct view *view = recogniser->view;
	struct finger *finger = find(recogniser, id);
	if (finger)
		end(view, finger, true);
	size_t slot = 0;
	while (slot < MAX_FINGERS && recogniser->fingers[slot].gesture)
		slot++;
	if (slot == MAX_FINGERS)
		return;
	finger = &recogniser->fingers[slot];
	view->marks[slot] = (struct mark){true, {at}, 1, .held = NO_ID};
	memset(finger, 0, sizeof(*finger));
	finger->id = id;
	finger->mark = &view->marks[slot];
	finger->start = finger->previous = finger->at = at;
	finger->tag = edits_begin(view);
	finger->subject = NO_ID;
	for (size_t i = 0; i < G_N_ELEMENTS(gestures) && !finger->gesture; i++) {
		if (gestures[i]->claim(recogniser, finger))
			finger->gesture = gestures[i];
	}
	bool on_bare_table = finger->gesture == &stroke_gesture || finger->gesture == &hold_gesture;
	if (on_bare_table && !finger_is_tracked(finger))
		finger->mark->pusher = finger->tag.gesture;
}

static void extend_trail(struct mark *mark, struct point at)
{
	memmove(&mark->trail[1], &mark->trail[0], (TRAIL_POINTS - 1) * sizeof(at));
	mark->trail[0] = at;
	mark->trail_count = MIN(mark->trail_count + 1, TRAIL_POINTS);
}

void recogniser_move(struct recogniser *recogniser, struct finger_id id, struct point at)
{
	struct finger *finger = find(recogniser, id);
	if (!finger || point_distance(at, finger->at) == 0)
		return;
	finger->previous = finger->at;
	finger->at = finger->mark->trail[0] = at;
	finger->strayed |= point_distance(at, finger->start) > TAP_SLOP;
	if (finger->gesture->move)
		finger->gesture->move(recogniser->view, finger);
}

void recogniser_up(struct recogniser *recogniser, struct finger_id id)
{
	struct finger *finger = find(recogniser, id);
	if (finger)
		end(recogniser->view, finger, false);
}

void recogniser_cancel(struct recogniser *recogniser, enum source source)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		struct finger *finger = &recogniser->fingers[i];
		if (finger->gesture && finger->id.source == source)
			end(recogniser->view, finger, true);
	}
}

static bool lists(const GArray *fingers, int64_t number)
{
	for (size_t i = 0; i < fingers->len; i++) {
		if (g_array_index(fingers, struct tracked_finger, i).id == number)
			return true;
	}
	return false;
}

void recogniser_track(struct recogniser *recogniser, const GArray *fingers)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		struct finger *finger = &recogniser->fingers[i];
		if (finger->gesture && finger_is_tracked(finger) &&
		    !lists(fingers, finger->id.number))
			end(recogniser->view, finger, false);
	}
	for (size_t i = 0; i < fingers->len; i++) {
		const struct tracked_finger *seen =
			&g_array_index(fingers, struct tracked_finger, i);
		struct finger_id id = {SOURCE_TRACKER, seen->id};
		if (find(recogniser, id))
			recogniser_move(recogniser, id, (struct point){seen->x, seen->y});
		else
			recogniser_down(recogniser, id, (struct point){seen->x, seen->y});
	}
}

static struct edit_tag wheel_tag(struct recogniser *recogniser, int32_t subject)
{
	struct view *view = recogniser->view;
	if (subject != recogniser->wheel.subject ||
	    view->now_seconds >= recogniser->wheel.until_seconds) {
		recogniser->wheel.tag = edits_begin(view);
		recogniser->wheel.residue = 0;
	}
	recogniser->wheel.subject = subject;
	recogniser->wheel.until_seconds = view->now_seconds + WHEEL_PAUSE_SECONDS;
	return recogniser->wheel.tag;
}

/* A touchpad sends parts of a notch, and widgets move by whole ones. */
static void wheel_panel(struct recogniser *recogniser, struct point at, double notches)
{
	struct point start = panel_locate(recogniser->view, at);
	struct form_touch touch = {PHASE_WHEEL, start, start, .tag = wheel_tag(recogniser, NO_ID)};
	recogniser->wheel.residue = modf(recogniser->wheel.residue + notches, &touch.notches);
	if (touch.notches != 0)
		panel_touch(recogniser->view, &touch);
}

void recogniser_wheel(struct recogniser *recogniser, struct point at, double notches)
{
	struct view *view = recogniser->view;
	struct finger *mouse = find(recogniser, (struct finger_id){SOURCE_MOUSE});
	bool carrying = mouse && mouse->gesture == &carry_gesture;
	if (!carrying && box_holds(panel_box(view), at)) {
		wheel_panel(recogniser, at, notches);
		return;
	}
	const struct tangible *tangible = carrying ? scene_find(view->scene, mouse->subject)
						   : view_object_near(view, at, RING_RADIUS);
	if (!tangible)
		return;
	int segments = anatomy_segments(tangible);
	double degrees = notches * (segments ? 360.0 / segments : DEGREES_PER_NOTCH);
	if (carrying)
		carry_turn(view, mouse, degrees);
	else
		EDIT(view, wheel_tag(recogniser, tangible->id), VERB_TURN, tangible->id, degrees);
}

void recogniser_tick(struct recogniser *recogniser)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		struct finger *finger = &recogniser->fingers[i];
		if (!finger->gesture)
			continue;
		extend_trail(finger->mark, finger->at);
		if (finger->gesture->tick)
			finger->gesture->tick(recogniser->view, finger);
	}
}
