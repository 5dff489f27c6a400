#include "model/edit.h"

#include <math.h>

#include "model/cascade.h"
#include "model/error.h"
#include "model/handle.h"

/* A message that carries an object further than this has lifted it and put it down again. */
#define LONGEST_TURNING_MOVE 0.25
#define MAX_TURN_DEGREES 36000

typedef bool edit_fn(struct scene *scene, struct tangible *tangible, const struct control *control,
		     GError **error);

static bool on_place(struct scene *scene, struct tangible *tangible, const struct control *control,
		     GError **error)
{
	double x = control->args[1].number;
	double y = control->args[2].number;
	double angle = fmod(control->args[3].number, 360);
	if (fabs(x) > MAX_COORDINATE || fabs(y) > MAX_COORDINATE)
		return fail(error, "(%g, %g) is far off the table, whose rim is at radius 1", x, y);
	if (tangible->docked) {
		handle_put_down(scene, tangible, x, y, angle);
		return true;
	}
	bool lifted = hypot(x - tangible->x, y - tangible->y) > LONGEST_TURNING_MOVE;
	handle_slide(scene, tangible, x, y);
	if (lifted)
		tangible->angle = angle < 0 ? angle + 360 : angle;
	else
		handle_turn_to(scene, tangible, angle);
	return true;
}

static bool on_dock(struct scene *scene, struct tangible *tangible, const struct control *control,
		    GError **error)
{
	handle_dock(scene, tangible);
	return true;
}

static bool on_turn(struct scene *scene, struct tangible *tangible, const struct control *control,
		    GError **error)
{
	handle_turn(scene, tangible,
		    CLAMP(control->args[1].number, -MAX_TURN_DEGREES, MAX_TURN_DEGREES));
	return true;
}

static bool on_set(struct scene *scene, struct tangible *tangible, const struct control *control,
		   GError **error)
{
	if (!edit_set(tangible, control->args[1].text, &control->args[2], !control->from_udp,
		      error))
		return false;
	scene_touch(scene, tangible);
	return true;
}

static bool on_mute(struct scene *scene, struct tangible *tangible, const struct control *control,
		    GError **error)
{
	tangible->muted = control_int(control, 1) != 0;
	for (int i = 0; i < tangible->hardlink_count && !tangible->muted; i++)
		tangible->hardlinks[i].muted = false;
	scene->connections_stale = true;
	scene_touch(scene, tangible);
	return true;
}

static bool on_link(struct scene *scene, struct tangible *tangible, const struct control *control,
		    GError **error)
{
	return handle_link(scene, tangible, control_int(control, 1), control_int(control, 2) != 0,
			   error);
}

static bool on_delete(struct scene *scene, struct tangible *tangible, const struct control *control,
		      GError **error)
{
	for (size_t i = 0; i < scene->tangibles->len; i++)
		handle_link(scene, scene_at(scene, i), tangible->id, false, NULL);
	scene_remove(scene, tangible->id);
	return true;
}

static bool add(struct scene *scene, int32_t id, const char *type_name, GError **error)
{
	enum tangible_type type = catalog_find_type(type_name);
	if (type == TYPE_UNKNOWN || type == TYPE_OUTPUT)
		return fail(error, "\"%s\" is not a type of tangible that can be added", type_name);
	const struct tangible *existing = scene_find(scene, id);
	if (existing && existing->type == type)
		return true;
	if (existing || id == OUTPUT_ID)
		return fail(error, "id %d is taken", id);
	if (scene->tangibles->len >= MAX_TANGIBLES)
		return fail(error, "the patch is full: it has %d tangibles", MAX_TANGIBLES);
	scene_put(scene, tangible_create(type, id));
	return true;
}

static edit_fn *const edits[VERB_COUNT] = {
	[VERB_PLACE] = on_place,   [VERB_DOCK] = on_dock, [VERB_TURN] = on_turn,
	[VERB_SET] = on_set,       [VERB_MUTE] = on_mute, [VERB_LINK] = on_link,
	[VERB_DELETE] = on_delete,
};

static struct tangible *find_subject(const struct scene *scene, const struct control *control,
				     GError **error)
{
	struct tangible *tangible = scene_find(scene, control_int(control, 0));
	if (!tangible)
		error_set(error, "the patch has no tangible %d", control_int(control, 0));
	return tangible;
}

bool edit_apply(struct scene *scene, const struct control *control, GError **error)
{
	const char *address = control_spec(control->verb)->address;
	if (control->verb == VERB_ADD)
		return add(scene, control_int(control, 0), control->args[1].text, error);
	if (control->verb == VERB_CTRL)
		return cascade_apply_ctrl(scene, control, error);
	if (!edits[control->verb])
		return fail(error, "%s is not an edit", address);
	struct tangible *tangible = find_subject(scene, control, error);
	if (!tangible)
		return false;
	if (tangible->type == TYPE_OUTPUT && control->verb != VERB_SET &&
	    control->verb != VERB_MUTE)
		return fail(error, "%s does not apply to the Output, which stays at the centre",
			    address);
	return edits[control->verb](scene, tangible, control, error);
}

bool edit_check_event(const struct scene *scene, const struct control *control, GError **error)
{
	if (!verb_is_midi(control->verb))
		return true;
	int low = control->verb == VERB_BEND ? -8192 : 0;
	int high = control->verb == VERB_BEND ? 8191 : 127;
	for (int i = 1; i < control->count; i++) {
		if (control->args[i].number < low || control->args[i].number > high)
			return fail(error, "%s: %g is outside MIDI's %d to %d",
				    control_spec(control->verb)->address, control->args[i].number,
				    low, high);
	}
	return find_subject(scene, control, error) != NULL;
}
