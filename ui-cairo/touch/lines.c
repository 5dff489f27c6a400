/* Fingers on connections: holding one mutes it for that long, and a stroke across toggles it. */
#include "ui-cairo/touch/finger.h"

#define LINE_REACH 0.028
/* A finger that leaves its place by this much was starting a stroke. */
#define HOLD_SLOP 0.05
#define RENEW_SECONDS (HOLD_LEASE_MS / 4000.0)

static double cross(struct point a, struct point b)
{
	return a.x * b.y - a.y * b.x;
}

static double distance_to(struct segment line, struct point point)
{
	return point_distance(point, segment_nearest(line, point));
}

static bool divides(struct segment line, struct segment other)
{
	struct point along = point_minus(line.to, line.from);
	return (cross(along, point_minus(other.from, line.from)) < 0) !=
	       (cross(along, point_minus(other.to, line.from)) < 0);
}

static bool has_cut(const struct finger *finger, int32_t id)
{
	for (int i = 0; i < finger->line.cut_count; i++) {
		if (finger->line.cut[i] == id)
			return true;
	}
	return finger->line.cut_count == G_N_ELEMENTS(finger->line.cut);
}

/* A stroke toggles each object once, however it wavers. The scene may still show the line that the
 * finger began by holding as muted. */
static void cut(struct view *view, struct finger *finger, struct segment stroke)
{
	for (size_t i = 0; i < view->scene->connections->len; i++) {
		const struct connection *connection = scene_connection(view->scene, i);
		struct segment line;
		if (!anatomy_line(view->scene, connection, &line) || !divides(line, stroke) ||
		    !divides(stroke, line) || has_cut(finger, connection->from))
			continue;
		finger->line.cut[finger->line.cut_count++] = connection->from;
		EDIT(view, finger->tag, VERB_MUTE, connection->from,
		     !connection->muted || connection->from == finger->subject);
	}
}

static bool claim_stroke(struct recogniser *recogniser, struct finger *finger)
{
	finger->mark->cutting = true;
	return true;
}

static void move_stroke(struct view *view, struct finger *finger)
{
	if (!finger->strayed)
		return;
	cut(view, finger,
	    (struct segment){finger->line.begun ? finger->previous : finger->start, finger->at});
	finger->line.begun = true;
}

static void tap_table(struct view *view, struct finger *finger)
{
	view->panel.sheet = SHEET_NONE;
}

const struct gesture stroke_gesture = {claim_stroke, move_stroke, .tap = tap_table};

static void send_hold(struct view *view, struct finger *finger, bool muted)
{
	finger->line.renew_seconds = view->now_seconds + RENEW_SECONDS;
	if (scene_find(view->scene, finger->subject))
		EDIT(view, ((struct edit_tag){.held = true}), VERB_MUTE, finger->subject, muted);
}

static bool claim_hold(struct recogniser *recogniser, struct finger *finger)
{
	struct view *view = recogniser->view;
	const struct connection *nearest = NULL;
	double least = LINE_REACH;
	for (size_t i = 0; i < view->scene->connections->len; i++) {
		const struct connection *connection = scene_connection(view->scene, i);
		struct segment line;
		if (anatomy_line(view->scene, connection, &line) &&
		    distance_to(line, finger->at) < least) {
			least = distance_to(line, finger->at);
			nearest = connection;
		}
	}
	if (!nearest || nearest->muted)
		return false;
	finger->subject = nearest->from;
	send_hold(view, finger, true);
	return true;
}

static void move_hold(struct view *view, struct finger *finger)
{
	if (point_distance(finger->at, finger->start) < HOLD_SLOP)
		return;
	send_hold(view, finger, false);
	finger->gesture = &stroke_gesture;
	finger->mark->cutting = true;
	move_stroke(view, finger);
}

static void renew_hold(struct view *view, struct finger *finger)
{
	if (view->now_seconds >= finger->line.renew_seconds)
		send_hold(view, finger, true);
}

static void end_hold(struct view *view, struct finger *finger, bool cancelled)
{
	send_hold(view, finger, false);
}

const struct gesture hold_gesture = {claim_hold, move_hold, renew_hold, .end = end_hold};
