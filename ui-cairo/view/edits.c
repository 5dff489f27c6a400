#include "ui-cairo/view/edits.h"

#include <string.h>

#include "ui-cairo/view/units.h"

/* Above the fiducials that trackers use, so that no marker claims a new object. */
#define FIRST_NEW_ID 1000
#define ELBOW_ROOM 0.26
#define PLACES_TRIED 200

struct edit_tag edits_begin(struct view *view)
{
	return (struct edit_tag){++view->last_gesture};
}

static void send_args(struct view *view, struct edit_tag tag, enum verb verb,
		      const struct control_arg *args)
{
	const struct control_spec *spec = control_spec(verb);
	struct control control;
	if (!view->outlets.edit ||
	    !control_init(&control, spec->address, args, (int)strlen(spec->signature), NULL))
		return;
	view->outlets.edit(view->outlets.data, &control, tag);
	control_finish(&control);
}

void edits_send(struct view *view, struct edit_tag tag, enum verb verb, const double numbers[4])
{
	struct control_arg args[CONTROL_MAX_ARGS] = {0};
	for (size_t i = 0; i < 4; i++)
		args[i].number = numbers[i];
	send_args(view, tag, verb, args);
}

void edits_set(struct view *view, struct edit_tag tag, int32_t id, const char *name, double value)
{
	send_args(view, tag, VERB_SET, (struct control_arg[]){{id}, {.text = name}, {value}});
}

void edits_set_text(struct view *view, struct edit_tag tag, int32_t id, const char *name,
		    const char *text)
{
	send_args(view, tag, VERB_SET,
		  (struct control_arg[]){{id}, {.text = name}, {.text = text}});
}

/* A tenori's step is its column: off clears it, and on lights its lowest row that plays. */
static void switch_column(struct view *view, struct edit_tag tag, const struct tangible *tenori,
			  int step, bool on)
{
	int part = tangible_current_part(tenori);
	const struct sequence *sequence = &tenori->sequences[part];
	for (int row = 0; row < TENORI_ROWS; row++) {
		if (sequence->rows[row] < 0.5 || (sequence->tenori[row][step] >= 0.5) == on)
			continue;
		edits_set(view, tag, tenori->id,
			  units_words("sequence.%d.tenori%d.%d", part, row, step).text, on);
		if (on)
			return;
	}
}

void edits_switch_ring(struct view *view, struct edit_tag tag, const struct tangible *tangible,
		       int index, bool on)
{
	int part = tangible_current_part(tangible);
	if (tangible->type == TYPE_TONALIZER)
		edits_set(view, tag, tangible->id,
			  units_words("tone.%d.scale.%d", part, index).text, on);
	else if (tangible->subtype == SEQUENCER_TENORI)
		switch_column(view, tag, tangible, index, on);
	else
		edits_set(view, tag, tangible->id,
			  units_words("sequence.%d.steps.%d", part, index).text, on);
}

void edits_fill_slot(struct view *view, struct edit_tag tag, int32_t id, int slot, const char *file)
{
	edits_set(view, tag, id, units_words("loop.%d.beats", slot).text, 0);
	edits_set_text(view, tag, id, units_words("loop.%d.filename", slot).text, file);
	if (file[0] && view->outlets.fit_slot)
		view->outlets.fit_slot(view->outlets.data, tag, id, slot, file);
}

/* Spirals outwards from the family's side of the table, and settles for the roomiest place. */
static struct point free_place(const struct view *view, enum role role)
{
	struct point home = point_polar(role == ROLE_EFFECT ? 0.35 : 0.62,
					dock_corner_angle(dock_corner_of(role)));
	struct point best = home;
	double most_room = 0;
	for (int i = 0; i < PLACES_TRIED && most_room < ELBOW_ROOM; i++) {
		struct point at = point_add(home, point_polar(0.08 * sqrt(i), 2.4 * i));
		const struct tangible *near = view_object_near(view, at, ELBOW_ROOM);
		double room = near ? point_distance(at, anatomy_centre(near)) : ELBOW_ROOM;
		if (room > most_room && point_length(at) > 0.2 && point_length(at) < 0.85) {
			most_room = room;
			best = at;
		}
	}
	return best;
}

void edits_make(struct view *view, struct edit_tag tag, enum tangible_type type, int subtype)
{
	const struct type_spec *spec = catalog_type(type);
	int32_t id = MAX(view->last_made_id + 1, FIRST_NEW_ID);
	while (scene_find(view->scene, id))
		id++;
	view->last_made_id = id;
	send_args(view, tag, VERB_ADD, (struct control_arg[]){{id}, {.text = spec->name}});
	edits_set_text(view, tag, id, "subtype", spec->subtypes[subtype].name);
	/* An empty pattern would silence whatever it lands beside. */
	const char *row = subtype == SEQUENCER_TENORI ? "tenori0" : "steps";
	for (int step = 0; type == TYPE_SEQUENCER && step < SEQUENCE_STEPS; step += 4)
		edits_set(view, tag, id, units_words("sequence.0.%s.%d", row, step).text, 1);
	struct point at = free_place(view, spec->role);
	EDIT(view, tag, VERB_PLACE, id, at.x, at.y, 0);
}
