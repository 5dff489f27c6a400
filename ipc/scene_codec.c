#include "ipc/scene_codec.h"

#include "model/edit.h"

static void pack_part(struct pack *pack, const char *key, const struct part_spec *spec,
		      const void *part)
{
	pack_map(pack, key);
	for (int f = 0; f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		if (field->kind != FIELD_NUMBERS)
			pack_text(pack, field->name, *field_text(field, part));
		else if (field->count == 1)
			pack_number(pack, field->name, *field_numbers(field, part));
		else
			pack_numbers(pack, field->name, field_numbers(field, part),
				     (size_t)field->count);
	}
	pack_end(pack);
}

static void unpack_clamped(const msgpack_object *map, const char *key, double min, double max,
			   double *value)
{
	double number = unpack_number(map, key, *value);
	*value = CLAMP(number, min, max);
}

static void unpack_part(const msgpack_object *map, const struct part_spec *spec, void *part)
{
	for (int f = 0; f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		const msgpack_object *value = unpack_field(map, field->name);
		if (field->kind != FIELD_NUMBERS)
			unpack_text_into(value, NULL, field_text(field, part));
		for (int i = 0; i < field->count; i++)
			unpack_clamped(field->count == 1 ? value : unpack_item(value, (size_t)i),
				       NULL, field->min, field->max,
				       &field_numbers(field, part)[i]);
	}
}

static void pack_children(struct pack *pack, const struct tangible *tangible)
{
	const struct type_spec *spec = tangible_spec(tangible);
	if (spec->has_envelope)
		pack_part(pack, envelope_part.element, &envelope_part, &tangible->envelope);
	if (spec->part) {
		pack_array(pack, spec->part->element);
		for (int i = 0; i < spec->part->count; i++)
			pack_part(pack, NULL, spec->part, tangible_part(tangible, i));
		pack_end(pack);
	}
	pack_array(pack, "hardlinks");
	for (int i = 0; i < tangible->hardlink_count; i++) {
		pack_map(pack, NULL);
		pack_int(pack, "to", tangible->hardlinks[i].to);
		pack_bool(pack, "muted", tangible->hardlinks[i].muted);
		pack_end(pack);
	}
	pack_end(pack);
}

static void unpack_children(const msgpack_object *map, struct tangible *tangible)
{
	const struct type_spec *spec = tangible_spec(tangible);
	unpack_part(unpack_field(map, envelope_part.element), &envelope_part, &tangible->envelope);
	for (int i = 0; spec->part && i < spec->part->count; i++)
		unpack_part(unpack_item(unpack_field(map, spec->part->element), (size_t)i),
			    spec->part, tangible_part(tangible, i));
	const msgpack_object *links = unpack_field(map, "hardlinks");
	for (size_t i = 0; i < MIN(unpack_count(links), MAX_HARDLINKS); i++) {
		tangible->hardlinks[tangible->hardlink_count++] = (struct hardlink){
			.to = (int32_t)unpack_int(unpack_item(links, i), "to", OUTPUT_ID),
			.muted = unpack_bool(unpack_item(links, i), "muted", false),
		};
	}
}

static void pack_tangible(struct pack *pack, const struct tangible *tangible)
{
	const struct type_spec *spec = tangible_spec(tangible);
	char color[9];
	g_snprintf(color, sizeof(color), "%08x", tangible->color);
	pack_map(pack, NULL);
	pack_int(pack, "id", tangible->id);
	pack_text(pack, "type", tangible_type_name(tangible));
	pack_text(pack, "subtype", tangible_subtype(tangible)->name);
	pack_number(pack, "x", tangible->x);
	pack_number(pack, "y", tangible->y);
	pack_number(pack, "angle", tangible->angle);
	pack_text(pack, "color", color);
	pack_bool(pack, "docked", tangible->docked);
	pack_bool(pack, "muted", tangible->muted);
	pack_int(pack, "point", tangible->point);
	if (tangible->filename)
		pack_text(pack, "filename", tangible->filename);
	pack_map(pack, "params");
	for (int i = 0; i < spec->param_count; i++)
		pack_number(pack, spec->params[i].name, tangible->params[i]);
	pack_end(pack);
	pack_children(pack, tangible);
	pack_end(pack);
}

static struct tangible *unpack_tangible(const msgpack_object *map, int32_t id)
{
	g_autofree char *type = unpack_text(map, "type");
	g_autofree char *subtype = unpack_text(map, "subtype");
	g_autofree char *color = unpack_text(map, "color");
	struct tangible *tangible = tangible_create(catalog_find_type(type), id);
	const struct type_spec *spec = tangible_spec(tangible);
	if (tangible->type == TYPE_UNKNOWN)
		tangible->unknown_type = g_strdup(type);
	tangible->subtype = MAX(catalog_find_subtype(spec, subtype), 0);
	unpack_clamped(map, "x", -MAX_COORDINATE, MAX_COORDINATE, &tangible->x);
	unpack_clamped(map, "y", -MAX_COORDINATE, MAX_COORDINATE, &tangible->y);
	tangible->angle = unpack_number(map, "angle", 0);
	edit_parse_color(color, &tangible->color);
	tangible->docked = unpack_bool(map, "docked", true);
	tangible->muted = unpack_bool(map, "muted", false);
	tangible->point = (int)unpack_int(map, "point", 0);
	if (tangible->filename)
		unpack_text_into(map, "filename", &tangible->filename);
	const msgpack_object *params = unpack_field(map, "params");
	for (int i = 0; i < spec->param_count; i++)
		unpack_clamped(params, spec->params[i].name, spec->params[i].min,
			       spec->params[i].max, &tangible->params[i]);
	unpack_children(map, tangible);
	return tangible;
}

static void pack_connections(struct pack *pack, const struct scene *scene)
{
	pack_array(pack, "connections");
	for (size_t i = 0; i < scene->connections->len; i++) {
		const struct connection *connection = scene_connection(scene, i);
		pack_map(pack, NULL);
		pack_int(pack, "from", connection->from);
		pack_int(pack, "to", connection->to);
		pack_text(pack, "kind", connection->kind == CONNECTION_AUDIO ? "audio" : "control");
		pack_bool(pack, "hard", connection->hard);
		pack_bool(pack, "muted", connection->muted);
		pack_end(pack);
	}
	pack_end(pack);
}

static void unpack_connections(struct scene *scene, const msgpack_object *array)
{
	g_array_set_size(scene->connections, 0);
	int32_t last_from = NO_ID;
	for (size_t i = 0; i < unpack_count(array); i++) {
		const msgpack_object *map = unpack_item(array, i);
		struct connection connection = {
			.from = (int32_t)unpack_int(map, "from", NO_ID),
			.to = (int32_t)unpack_int(map, "to", NO_ID),
			.kind = unpack_text_is(map, "kind", "control") ? CONNECTION_CONTROL
								       : CONNECTION_AUDIO,
			.hard = unpack_bool(map, "hard", false),
			.muted = unpack_bool(map, "muted", false),
		};
		if (connection.from < last_from)
			continue;
		last_from = connection.from;
		g_array_append_val(scene->connections, connection);
	}
	scene->connection_stamp = ++scene->stamp;
}

static void pack_tangibles(struct pack *pack, const struct scene *scene, uint64_t stamp)
{
	pack_array(pack, "tangibles");
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		if (scene_at(scene, i)->stamp > stamp)
			pack_tangible(pack, scene_at(scene, i));
	}
	pack_end(pack);
}

void scene_pack_changes(struct pack *pack, const struct scene *scene, uint64_t stamp)
{
	pack_tangibles(pack, scene, stamp);
	if (scene->connection_stamp > stamp)
		pack_connections(pack, scene);
}

/* Any other tangible would be lost when the scene is saved and read again. */
static bool could_be_in_a_patch(const msgpack_object *map, int32_t id)
{
	g_autofree char *type = unpack_text(map, "type");
	return id != NO_ID && g_strstrip(type)[0] &&
	       (id != OUTPUT_ID || catalog_find_type(type) == TYPE_OUTPUT);
}

void scene_unpack_changes(struct scene *scene, const msgpack_object *map)
{
	const msgpack_object *tangibles = unpack_field(map, "tangibles");
	for (size_t i = 0; i < unpack_count(tangibles); i++) {
		int32_t id = (int32_t)unpack_int(unpack_item(tangibles, i), "id", NO_ID);
		if (could_be_in_a_patch(unpack_item(tangibles, i), id) &&
		    (scene->tangibles->len < MAX_TANGIBLES || scene_find(scene, id)))
			scene_put(scene, unpack_tangible(unpack_item(tangibles, i), id));
	}
	if (unpack_field(map, "connections"))
		unpack_connections(scene, unpack_field(map, "connections"));
	scene->connections_stale = false;
}

void scene_pack(struct pack *pack, const struct scene *scene, const GPtrArray *more_warnings)
{
	const GPtrArray *warnings[] = {scene->warnings, scene->link_warnings, more_warnings};
	pack_text(pack, "name", scene->name);
	pack_texts(pack, "authors", scene->authors);
	pack_text(pack, "path", scene->path);
	pack_text(pack, "folder", scene->folder);
	pack_array(pack, "warnings");
	for (size_t list = 0; list < G_N_ELEMENTS(warnings); list++) {
		for (size_t i = 0; warnings[list] && i < warnings[list]->len; i++)
			pack_text(pack, NULL, g_ptr_array_index(warnings[list], i));
	}
	pack_end(pack);
	pack_part(pack, background_part.element, &background_part, &scene->background);
	pack_tangibles(pack, scene, 0);
	pack_connections(pack, scene);
}

struct scene *scene_unpack(const msgpack_object *map)
{
	struct scene *scene = scene_create();
	unpack_text_into(map, "name", &scene->name);
	unpack_texts_into(map, "authors", scene->authors);
	unpack_text_into(map, "path", &scene->path);
	unpack_text_into(map, "folder", &scene->folder);
	unpack_texts_into(map, "warnings", scene->warnings);
	unpack_part(unpack_field(map, background_part.element), &background_part,
		    &scene->background);
	scene_unpack_changes(scene, map);
	return scene;
}
