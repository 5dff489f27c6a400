#include "model/retrace.h"

#include <string.h>

#include "model/connect.h"
#include "model/cue.h"
#include "model/edit.h"

struct retracing {
	struct scene *replica;
	const struct scene *scene;
	GPtrArray *messages;
};

#define SAY(retracing, verb, ...) \
	say(retracing, verb, (const struct control_arg[CONTROL_MAX_ARGS]){__VA_ARGS__})

/* A message that the replica refuses is left out, so a replay never meets one. */
static void say(struct retracing *retracing, enum verb verb, const struct control_arg *args)
{
	const struct control_spec *spec = control_spec(verb);
	struct control control;
	if (!control_init(&control, spec->address, args, (int)strlen(spec->signature), NULL))
		return;
	if (edit_apply(retracing->replica, &control, NULL))
		g_ptr_array_add(retracing->messages, control_format(&control));
	control_finish(&control);
}

static void set_text(struct retracing *retracing, int32_t id, const char *name, const char *had,
		     const char *wanted)
{
	if (g_strcmp0(had, wanted) != 0)
		SAY(retracing, VERB_SET, {id}, {.text = name}, {.text = wanted});
}

static void retrace_field(struct retracing *retracing, int32_t id, const char *part_name,
			  const struct field_spec *field, const void *had, const void *wanted)
{
	g_autofree char *name = g_strdup_printf("%s.%s", part_name, field->name);
	if (field->kind != FIELD_NUMBERS)
		set_text(retracing, id, name, *field_text(field, had), *field_text(field, wanted));
	for (int i = 0; field->kind == FIELD_NUMBERS && i < field->count; i++) {
		double value = field_numbers(field, wanted)[i];
		if (value == field_numbers(field, had)[i])
			continue;
		g_autofree char *item = g_strdup_printf("%s.%d", name, i);
		SAY(retracing, VERB_SET, {id}, {.text = field->count > 1 ? item : name}, {value});
	}
}

static void retrace_part(struct retracing *retracing, int32_t id, const struct part_spec *spec,
			 int index, const void *had, const void *wanted)
{
	for (int f = 0; f < spec->field_count; f++) {
		if (field_equal(&spec->fields[f], had, wanted))
			continue;
		g_autofree char *name = spec->count > 1
						? g_strdup_printf("%s.%d", spec->element, index)
						: g_strdup(spec->element);
		retrace_field(retracing, id, name, &spec->fields[f], had, wanted);
	}
}

static bool same_curve(const struct envelope *a, const struct envelope *b)
{
	bool same = a->duration_ms == b->duration_ms;
	for (size_t i = 0; i < ENVELOPE_POINTS; i++)
		same &= a->points_x[i] == b->points_x[i] && a->points_y[i] == b->points_y[i];
	return same;
}

static void retrace_values(struct retracing *retracing, const struct tangible *had,
			   const struct tangible *wanted)
{
	const struct type_spec *spec = tangible_spec(wanted);
	int32_t id = wanted->id;
	set_text(retracing, id, "subtype", tangible_subtype(had)->name,
		 tangible_subtype(wanted)->name);
	set_text(retracing, id, "filename", had->filename, wanted->filename);
	if (had->color != wanted->color) {
		g_autofree char *color = g_strdup_printf("%08x", wanted->color);
		set_text(retracing, id, "color", NULL, color);
	}
	for (int i = 0; i < spec->param_count; i++) {
		if (had->params[i] != wanted->params[i])
			SAY(retracing, VERB_SET, {id}, {.text = spec->params[i].name},
			    {wanted->params[i]});
	}
	/* An envelope keeps its points in order, so one may have to wait for its neighbour. */
	for (int pass = 0; spec->has_envelope && pass < ENVELOPE_POINTS &&
			   !same_curve(&had->envelope, &wanted->envelope);
	     pass++)
		retrace_part(retracing, id, &envelope_part, 0, &had->envelope, &wanted->envelope);
	for (int i = 0; spec->part && i < spec->part->count; i++)
		retrace_part(retracing, id, spec->part, i, tangible_part(had, i),
			     tangible_part(wanted, i));
}

static bool was_unmuted(const struct tangible *had, const struct tangible *wanted)
{
	for (int i = 0; i < had->hardlink_count; i++) {
		int link = tangible_find_hardlink(wanted, had->hardlinks[i].to);
		if (link >= 0 && had->hardlinks[i].muted && !wanted->hardlinks[link].muted)
			return true;
	}
	return had->muted && !wanted->muted;
}

static void retrace_tangible(struct retracing *retracing, const struct tangible *wanted)
{
	int32_t id = wanted->id;
	if (!scene_find(retracing->replica, id))
		SAY(retracing, VERB_ADD, {id}, {.text = tangible_type_name(wanted)});
	const struct tangible *had = scene_find(retracing->replica, id);
	if (!had)
		return;
	bool moved = had->x != wanted->x || had->y != wanted->y || had->angle != wanted->angle;
	if (!wanted->docked && (had->docked || moved))
		SAY(retracing, VERB_PLACE, {id}, {wanted->x}, {wanted->y}, {wanted->angle});
	if (wanted->docked && !had->docked)
		SAY(retracing, VERB_DOCK, {id});
	retrace_values(retracing, had, wanted);
	if (was_unmuted(had, wanted))
		SAY(retracing, VERB_MUTE, {id}, {0});
	if (wanted->muted && !had->muted)
		SAY(retracing, VERB_MUTE, {id}, {1});
}

static void retrace_removals(struct retracing *retracing)
{
	for (size_t i = retracing->replica->tangibles->len; i-- > 0;) {
		const struct tangible *had = scene_at(retracing->replica, i);
		const struct tangible *wanted = scene_find(retracing->scene, had->id);
		if (!wanted || wanted->type != had->type)
			SAY(retracing, VERB_DELETE, {had->id});
	}
}

/* Makes the hardlinks that the replica lacks, or breaks those that it has too many. */
static void retrace_hardlinks(struct retracing *retracing, bool linked)
{
	const struct scene *with = linked ? retracing->scene : retracing->replica;
	const struct scene *without = linked ? retracing->replica : retracing->scene;
	for (size_t i = 0; i < with->tangibles->len; i++) {
		const struct tangible *owner = scene_at(with, i);
		for (int link = owner->hardlink_count; link-- > 0;) {
			const struct tangible *other = scene_find(without, owner->id);
			int32_t to = owner->hardlinks[link].to;
			if (other && tangible_find_hardlink(other, to) < 0)
				SAY(retracing, VERB_LINK, {owner->id}, {to}, {linked});
		}
	}
}

static enum cue_connection state_in(const struct scene *scene, const struct connection *sought)
{
	for (size_t i = connect_first_from(scene, sought->from);
	     i < scene->connections->len && scene_connection(scene, i)->from == sought->from; i++) {
		if (scene_connection(scene, i)->to == sought->to)
			return scene_connection(scene, i)->muted ? CUE_MUTED : CUE_CONNECTED;
	}
	return CUE_UNCONNECTED;
}

static void retrace_connections(struct retracing *retracing, const struct scene *listed)
{
	for (size_t i = listed->connections->len; i-- > 0;) {
		const struct connection *connection = scene_connection(listed, i);
		enum cue_connection wanted = state_in(retracing->scene, connection);
		if (wanted == state_in(retracing->replica, connection))
			continue;
		struct cue cue = {CUE_CONNECT, {connection->from, connection->to, wanted}};
		cue_connect(retracing->replica, &cue);
		g_ptr_array_add(retracing->messages, cue_format(&cue));
	}
}

struct scene *retrace_replica(const struct scene *scene)
{
	struct scene *replica = scene_clone(scene);
	for (size_t i = 0; i < replica->tangibles->len; i++) {
		struct tangible *tangible = scene_at(replica, i);
		tangible->handling = (struct handling){
			.settled_x = tangible->x, .settled_y = tangible->y, .touching = NO_ID};
	}
	replica->connections_stale = true;
	scene_connect(replica);
	return replica;
}

void retrace(struct scene *replica, const struct scene *scene, uint64_t since, GPtrArray *messages)
{
	struct retracing retracing = {replica, scene, messages};
	retrace_removals(&retracing);
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		if (scene_at(scene, i)->stamp > since)
			retrace_tangible(&retracing, scene_at(scene, i));
	}
	retrace_hardlinks(&retracing, false);
	retrace_hardlinks(&retracing, true);
	scene_connect(replica);
	retrace_connections(&retracing, replica);
	retrace_connections(&retracing, scene);
}
