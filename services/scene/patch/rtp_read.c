#include <math.h>

#include "model/edit.h"
#include "model/error.h"
#include "model/number.h"
#include "scene/patch/rtp.h"
#include "scene/patch/xml.h"

struct reader {
	struct scene *scene;
	const struct tangible *tangible; /* the one being read, or NULL */
};

G_GNUC_PRINTF(3, 4)
static void warn(const struct reader *reader, const xmlNode *node, const char *format, ...)
{
	GString *text = g_string_new(NULL);
	g_string_printf(text, "%s:%d: ", reader->scene->path, xml_line(node));
	if (reader->tangible)
		g_string_append_printf(text, "%s %d: ", tangible_type_name(reader->tangible),
				       reader->tangible->id);
	va_list args;
	va_start(args, format);
	g_string_append_vprintf(text, format, args);
	va_end(args);
	g_ptr_array_add(reader->scene->warnings, g_string_free(text, false));
}

static void take_number(const struct reader *reader, const xmlNode *node, const char *name,
			const char *text, double min, double max, double *value)
{
	double number = 0;
	if (!number_parse(text, &number)) {
		warn(reader, node, "%s=\"%.40s\" is not a number; using %s", name, text,
		     number_format(*value).text);
		return;
	}
	*value = CLAMP(number, min, max);
	if (*value != number)
		warn(reader, node, "%s=\"%.40s\" is out of range; using %s", name, text,
		     number_format(*value).text);
}

static double read_number(const struct reader *reader, const xmlNode *node, const char *name,
			  double min, double max, double value)
{
	const char *text = xml_attribute(node, name);
	if (text)
		take_number(reader, node, name, text, min, max, &value);
	return value;
}

static void read_part(const struct reader *reader, const xmlNode *node,
		      const struct part_spec *spec, void *part)
{
	for (int f = 0; f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		const char *text = xml_attribute(node, field->name);
		if (!text)
			continue;
		if (field->kind != FIELD_NUMBERS) {
			g_free(*field_text(field, part));
			*field_text(field, part) = g_strdup(text);
			continue;
		}
		g_auto(GStrv) items = g_strsplit(text, ",", field->count);
		for (int i = 0; items[i]; i++)
			take_number(reader, node, field->name, items[i], field->min, field->max,
				    &field_numbers(field, part)[i]);
	}
}

static void read_parts(const struct reader *reader, const xmlNode *node, struct tangible *tangible)
{
	const struct part_spec *spec = tangible_spec(tangible)->part;
	int position = 0;
	for (xmlNode *child = xml_child(node, spec->element); child && position < spec->count;
	     child = xml_next(child), position++) {
		int index = spec->order_attribute
				    ? (int)read_number(reader, child, spec->order_attribute, 0,
						       spec->count - 1, position)
				    : position;
		read_part(reader, child, spec, tangible_part(tangible, index));
	}
}

static void read_hardlinks(const struct reader *reader, const xmlNode *node,
			   struct tangible *tangible)
{
	for (xmlNode *child = xml_child(node, "hardlink"); child; child = xml_next(child)) {
		int32_t to = (int32_t)read_number(reader, child, "to", NO_ID, INT32_MAX, NO_ID);
		if (to != NO_ID && tangible_find_hardlink(tangible, to) < 0 &&
		    tangible->hardlink_count < MAX_HARDLINKS)
			tangible->hardlinks[tangible->hardlink_count++] = (struct hardlink){
				to, read_number(reader, child, "muted", 0, 1, 0) != 0};
	}
}

static void read_attributes(const struct reader *reader, const xmlNode *node,
			    struct tangible *tangible)
{
	const struct type_spec *spec = tangible_spec(tangible);
	const char *subtype = xml_attribute(node, "subtype");
	const char *color = xml_attribute(node, "color");
	const char *filename = xml_attribute(node, "filename");
	tangible->x = read_number(reader, node, "x", -MAX_COORDINATE, MAX_COORDINATE, 0);
	tangible->y = read_number(reader, node, "y", -MAX_COORDINATE, MAX_COORDINATE, 0);
	tangible->angle = read_number(reader, node, "angle", -1e9, 1e9, 0);
	tangible->docked = read_number(reader, node, "docked", 0, 1, 0) != 0;
	tangible->muted = read_number(reader, node, "muted", 0, 1, 0) != 0;
	tangible->point = (int)read_number(reader, node, "point", INT32_MIN, INT32_MAX, 0);
	if (color && !edit_parse_color(color, &tangible->color))
		warn(reader, node, "color=\"%.40s\" is not RRGGBBAA", color);
	if (subtype && subtype[0] && tangible->type != TYPE_UNKNOWN) {
		tangible->subtype = MAX(catalog_find_subtype(spec, subtype), 0);
		if (catalog_find_subtype(spec, subtype) < 0)
			warn(reader, node, "unknown subtype \"%.40s\"; playing it as \"%s\"",
			     subtype, spec->subtypes[0].name);
	}
	if (filename && tangible->filename) {
		g_free(tangible->filename);
		tangible->filename = g_strdup(filename);
	}
	for (int i = 0; i < spec->param_count; i++) {
		const struct param_spec *param = &spec->params[i];
		tangible->params[i] = read_number(reader, node, param->name, param->min, param->max,
						  param->initial);
	}
}

static void read_tangible(struct scene *scene, const xmlNode *node)
{
	struct reader reader = {scene, NULL};
	const char *type = xml_attribute(node, "type");
	int32_t id = (int32_t)read_number(&reader, node, "id", NO_ID, INT32_MAX, NO_ID);
	if (!type || id == NO_ID || scene_find(scene, id)) {
		warn(&reader, node, "a tangible without a type and an id of its own is set aside");
		return;
	}
	struct tangible *tangible = tangible_create(catalog_find_type(type), id);
	tangible->line = xml_line(node);
	reader.tangible = tangible;
	if (tangible->type == TYPE_UNKNOWN) {
		tangible->unknown_type = g_strdup(type);
		warn(&reader, node, "unknown type; it is kept but makes no sound");
	}
	read_attributes(&reader, node, tangible);
	if (tangible_spec(tangible)->has_envelope)
		read_part(&reader, xml_child(node, envelope_part.element), &envelope_part,
			  &tangible->envelope);
	if (tangible_spec(tangible)->part)
		read_parts(&reader, node, tangible);
	read_hardlinks(&reader, node, tangible);
	if (tangible->type == TYPE_OUTPUT && tangible->muted)
		warn(&reader, node, "the Output is marked muted; playing anyway");
	scene_put(scene, tangible);
}

static void read_metadata(struct scene *scene, const xmlNode *root)
{
	const char *name = xml_attribute(xml_child(root, "patch"), "name");
	g_free(scene->name);
	scene->name = g_strdup(name ? name : "");
	for (xmlNode *author = xml_child(root, "author"); author; author = xml_next(author)) {
		name = xml_attribute(author, "name");
		if (name && name[0])
			g_ptr_array_add(scene->authors, g_strdup(name));
	}
}

static bool read_root(struct scene *scene, const xmlNode *root, GError **error)
{
	if (!xml_is(root, "reactablepatch"))
		return fail(error,
			    "%s:%d: not a Reactable patch: it starts with <%.40s>, not "
			    "<reactablepatch>",
			    scene->path, xml_line(root), root->name);
	read_metadata(scene, root);
	read_part(&(struct reader){scene, NULL}, xml_child(root, background_part.element),
		  &background_part, &scene->background);
	for (xmlNode *node = xml_child(xml_child(root, "tangibles"), "tangible"); node;
	     node = xml_next(node)) {
		if (scene->tangibles->len == MAX_TANGIBLES)
			return fail(error, "%s:%d: too many tangibles: the limit is %d",
				    scene->path, xml_line(node), MAX_TANGIBLES);
		read_tangible(scene, node);
	}
	return true;
}

struct scene *rtp_read(GBytes *bytes, const char *path, GError **error)
{
	xmlDoc *document = xml_parse(bytes, path, error);
	if (!document)
		return NULL;
	struct scene *scene = scene_create();
	g_free(scene->path);
	scene->path = g_strdup(path);
	scene->source = g_bytes_ref(bytes);
	if (!read_root(scene, xmlDocGetRootElement(document), error))
		g_clear_pointer(&scene, scene_destroy);
	xmlFreeDoc(document);
	return scene;
}
