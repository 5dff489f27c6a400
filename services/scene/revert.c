#include "scene/revert.h"

#include <string.h>

#define CARRY(member) (from->member != to->member && (tangible->member = to->member, true))

static bool carry_text(char **text, const char *from, const char *to)
{
	if (g_strcmp0(from, to) == 0)
		return false;
	g_free(*text);
	*text = g_strdup(to);
	return true;
}

static bool carry_part(const struct part_spec *spec, void *part, const void *from, const void *to)
{
	bool changed = false;
	for (int f = 0; f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		if (field->kind != FIELD_NUMBERS)
			changed |= carry_text(field_text(field, part), *field_text(field, from),
					      *field_text(field, to));
		for (int i = 0; i < field->count; i++) {
			if (field_numbers(field, from)[i] == field_numbers(field, to)[i])
				continue;
			field_numbers(field, part)[i] = field_numbers(field, to)[i];
			changed = true;
		}
	}
	return changed;
}

static bool carry_hardlinks(struct tangible *tangible, const struct tangible *from,
			    const struct tangible *to)
{
	bool same = from->hardlink_count == to->hardlink_count;
	for (int i = 0; same && i < to->hardlink_count; i++)
		same = from->hardlinks[i].to == to->hardlinks[i].to &&
		       from->hardlinks[i].muted == to->hardlinks[i].muted;
	if (same)
		return false;
	tangible->hardlink_count = to->hardlink_count;
	memcpy(tangible->hardlinks, to->hardlinks, sizeof(to->hardlinks));
	return true;
}

bool revert_tangible(struct tangible *tangible, const struct tangible *from,
		     const struct tangible *to)
{
	const struct type_spec *spec = tangible_spec(tangible);
	bool changed = CARRY(subtype);
	changed |= CARRY(x);
	changed |= CARRY(y);
	changed |= CARRY(angle);
	changed |= CARRY(color);
	changed |= CARRY(docked);
	changed |= CARRY(muted);
	for (int i = 0; i < spec->param_count; i++)
		changed |= CARRY(params[i]);
	changed |= carry_text(&tangible->filename, from->filename, to->filename);
	changed |= carry_part(&envelope_part, &tangible->envelope, &from->envelope, &to->envelope);
	for (int i = 0; spec->part && i < spec->part->count; i++)
		changed |= carry_part(spec->part, tangible_part(tangible, i),
				      tangible_part(from, i), tangible_part(to, i));
	changed |= carry_hardlinks(tangible, from, to);
	return changed;
}

bool revert_differs(const struct tangible *from, const struct tangible *to)
{
	if (!from || !to || from->type != to->type)
		return from != to;
	struct tangible *trial = tangible_clone(from);
	bool differs = revert_tangible(trial, from, to);
	tangible_destroy(trial);
	return differs;
}

void revert_in_scene(struct scene *scene, int32_t id, const struct tangible *from,
		     const struct tangible *to)
{
	struct tangible *tangible = scene_find(scene, id);
	if (!to) {
		scene_remove(scene, id);
	} else if (!from || from->type != to->type) {
		if (tangible || scene->tangibles->len < MAX_TANGIBLES)
			scene_put(scene, tangible_clone(to));
	} else if (tangible && tangible->type == to->type && revert_tangible(tangible, from, to)) {
		tangible->handling =
			(struct handling){.settled_x = tangible->x,
					  .settled_y = tangible->y,
					  .tracked_angle = tangible->handling.tracked_angle,
					  .touching = NO_ID};
		scene->connections_stale = true;
		scene_touch(scene, tangible);
	}
}
