#include "model/handle.h"

#include <math.h>
#include <string.h>

#include "model/connect.h"
#include "model/error.h"

/* Connections see a move only once it exceeds this, so that jitter cannot make a link flap. */
#define HYSTERESIS 0.025
#define TOUCH_DISTANCE (2 * TANGIBLE_RADIUS)
#define PARTED_DISTANCE (TOUCH_DISTANCE + 2 * HYSTERESIS)
/* A detent gives way a little past halfway, and so holds against jitter on the way back. */
#define DETENT_THRESHOLD 0.65

static double wrap(double value, double period)
{
	return value - period * floor(value / period);
}

static double distance_to(const struct tangible *tangible, double x, double y)
{
	return hypot(tangible->x - x, tangible->y - y);
}

static void settle(struct scene *scene, struct tangible *tangible)
{
	tangible->handling.settled_x = tangible->x;
	tangible->handling.settled_y = tangible->y;
	scene->connections_stale = true;
}

void handle_put_down(struct scene *scene, struct tangible *tangible, double x, double y,
		     double angle)
{
	tangible->x = x;
	tangible->y = y;
	tangible->angle = wrap(angle, 360);
	tangible->docked = false;
	tangible->handling = (struct handling){.tracked_angle = angle, .touching = NO_ID};
	settle(scene, tangible);
	scene_touch(scene, tangible);
}

void handle_dock(struct scene *scene, struct tangible *tangible)
{
	if (tangible->docked)
		return;
	tangible->docked = true;
	scene->connections_stale = true;
	scene_touch(scene, tangible);
}

static bool can_link(struct scene *scene, const struct tangible *from, int32_t to, GError **error)
{
	const struct tangible *target = scene_find(scene, to);
	if (!target && to != OUTPUT_ID)
		return fail(error, "the patch has no tangible %d", to);
	if (!connect_allows(from, target))
		return fail(error, "%s %d cannot connect to %s %d", tangible_type_name(from),
			    from->id, target ? tangible_type_name(target) : "Output", to);
	if (from->hardlink_count == MAX_HARDLINKS)
		return fail(error, "tangible %d already has %d hardlinks", from->id, MAX_HARDLINKS);
	scene_connect(scene);
	if (connect_reaches(scene, to, from->id))
		return fail(error, "a hardlink from %d to %d would close a cycle", from->id, to);
	return true;
}

bool handle_link(struct scene *scene, struct tangible *from, int32_t to, bool linked,
		 GError **error)
{
	int index = tangible_find_hardlink(from, to);
	if (linked == (index >= 0))
		return true;
	if (linked) {
		if (!can_link(scene, from, to, error))
			return false;
		from->hardlinks[from->hardlink_count++] = (struct hardlink){.to = to};
	} else {
		from->hardlink_count--;
		memmove(&from->hardlinks[index], &from->hardlinks[index + 1],
			(size_t)(from->hardlink_count - index) * sizeof(struct hardlink));
	}
	scene->connections_stale = true;
	scene_touch(scene, from);
	return true;
}

/* Between two effects the link runs the way the sound does: towards the centre. */
static void toggle_link(struct scene *scene, struct tangible *a, struct tangible *b)
{
	struct tangible *outer = distance_to(a, 0, 0) >= distance_to(b, 0, 0) ? a : b;
	struct tangible *inner = outer == a ? b : a;
	if (tangible_find_hardlink(a, b->id) >= 0)
		handle_link(scene, a, b->id, false, NULL);
	else if (tangible_find_hardlink(b, a->id) >= 0)
		handle_link(scene, b, a->id, false, NULL);
	else if (!handle_link(scene, outer, inner->id, true, NULL))
		handle_link(scene, inner, outer->id, true, NULL);
}

/* Where it lay before the slides that began at `origins`. */
static struct slide origin_of(struct tangible *tangible, const GArray *origins)
{
	for (size_t i = 0; i < origins->len; i++) {
		if (g_array_index(origins, struct slide, i).tangible == tangible)
			return g_array_index(origins, struct slide, i);
	}
	return (struct slide){tangible, tangible->x, tangible->y};
}

static bool were_apart(struct slide from, struct tangible *other, const GArray *origins)
{
	struct slide other_from = origin_of(other, origins);
	return hypot(from.x - other_from.x, from.y - other_from.y) > TOUCH_DISTANCE;
}

static void check_touch(struct scene *scene, struct slide from, const GArray *origins)
{
	struct tangible *moved = from.tangible;
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		struct tangible *other = scene_at(scene, i);
		if (other == moved)
			continue;
		double dx = other->x - moved->x;
		double dy = other->y - moved->y;
		double squared = other->docked ? INFINITY : dx * dx + dy * dy;
		bool parted = squared > PARTED_DISTANCE * PARTED_DISTANCE;
		if (parted && moved->handling.touching == other->id)
			moved->handling.touching = NO_ID;
		if (parted && other->handling.touching == moved->id)
			other->handling.touching = NO_ID;
		if (squared > TOUCH_DISTANCE * TOUCH_DISTANCE)
			continue;
		/* An arrival from within the hysteresis band is a pair that never really parted. */
		bool known = moved->handling.touching == other->id ||
			     other->handling.touching == moved->id;
		if (!known && were_apart(from, other, origins))
			toggle_link(scene, moved, other);
		moved->handling.touching = other->id;
		other->handling.touching = moved->id;
	}
}

void handle_slide_together(struct scene *scene, const struct slide *slides, size_t count)
{
	g_autoptr(GArray) origins = g_array_new(false, false, sizeof(struct slide));
	for (size_t i = 0; i < count; i++) {
		struct tangible *tangible = slides[i].tangible;
		struct slide from = {tangible, tangible->x, tangible->y};
		if (slides[i].x == from.x && slides[i].y == from.y)
			continue;
		g_array_append_val(origins, from);
		tangible->x = slides[i].x;
		tangible->y = slides[i].y;
		if (distance_to(tangible, tangible->handling.settled_x,
				tangible->handling.settled_y) > HYSTERESIS)
			settle(scene, tangible);
		scene_touch(scene, tangible);
	}
	for (size_t i = 0; i < origins->len; i++)
		check_touch(scene, g_array_index(origins, struct slide, i), origins);
}

void handle_slide(struct scene *scene, struct tangible *tangible, double x, double y)
{
	handle_slide_together(scene, &(struct slide){tangible, x, y}, 1);
}

static double pass_detents(struct handling *handling, double detents)
{
	double residue = handling->turn_residue + detents;
	double passed = copysign(floor(fabs(residue) + 1 - DETENT_THRESHOLD), residue);
	handling->turn_residue = residue - passed;
	return passed;
}

static double turned_value(struct tangible *tangible, int index, double turns)
{
	const struct param_spec *param = &tangible_spec(tangible)->params[index];
	double value = tangible->params[index];
	double amount = turns * (param->per_turn != 0 ? param->per_turn : param->max - param->min);
	switch (param->curve) {
	case CURVE_LINEAR:
		return value + amount;
	case CURVE_EXPONENTIAL:
		return value * exp2(amount);
	case CURVE_STEPPED:
		return value + pass_detents(&tangible->handling, amount);
	case CURVE_CYCLIC:
		return wrap(tangible_current_part(tangible) +
				    pass_detents(&tangible->handling, amount),
			    param->max + 1);
	}
	return value;
}

void handle_turn(struct scene *scene, struct tangible *tangible, double degrees)
{
	if (degrees == 0)
		return;
	tangible->angle = wrap(tangible->angle + degrees, 360);
	int index = tangible_subtype(tangible)->rotation;
	if (index != NO_PARAM) {
		const struct param_spec *param = &tangible_spec(tangible)->params[index];
		double value = turned_value(tangible, index, degrees / 360);
		tangible->params[index] = CLAMP(value, param->min, param->max);
	}
	scene_touch(scene, tangible);
}

void handle_turn_to(struct scene *scene, struct tangible *tangible, double angle)
{
	double degrees = remainder(angle - tangible->angle, 360);
	if (degrees == 0)
		return;
	handle_turn(scene, tangible, degrees);
	tangible->angle = wrap(angle, 360);
}

void handle_turn_by_tracker(struct scene *scene, struct tangible *tangible, double angle)
{
	double degrees = remainder(angle - tangible->handling.tracked_angle, 360);
	tangible->handling.tracked_angle = angle;
	if (degrees == 0)
		return;
	handle_turn(scene, tangible, degrees);
	tangible->angle = wrap(angle, 360);
}
