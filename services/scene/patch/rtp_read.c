#include "scene/patch/rtp_read.h"

#include "model/edit.h"
#include "model/error.h"
#include "scene/patch/rtp.h"

#define MAX_ANGLE 1e9
#define MAX_AUTHORS 256

xmlNode *rtp_next_tangible(const xmlNode *root, const xmlNode *node)
{
	xmlNode *next = node ? xml_next(node) : NULL;
	if (next)
		return next;
	for (const xmlNode *list = node ? xml_next(node->parent) : xml_child(root, "tangibles");
	     list && !next; list = xml_next(list))
		next = xml_child(list, "tangible");
	return next;
}

int32_t rtp_read_id(struct reader *reader, const xmlNode *node)
{
	if (!reader_has(node, "type")) {
		reader_warn(reader, node, "a tangible without a type is set aside");
		return NO_ID;
	}
	const char *type = xml_attribute(node, "type");
	bool is_output = catalog_find_type(type) == TYPE_OUTPUT;
	if (!reader_has(node, "id")) {
		if (!is_output)
			reader_warn(reader, node, "%.40s without an id is set aside", type);
		return is_output ? OUTPUT_ID : NO_ID;
	}
	int32_t id = reader_id(node, "id");
	if (id != NO_ID && (id != OUTPUT_ID || is_output))
		return id;
	reader_warn(reader, node, "%.40s is set aside: id=\"%.40s\" is %s", type,
		    xml_attribute(node, "id"),
		    id == NO_ID ? "not a whole number of 32 bits" : "the Output's");
	return NO_ID;
}

static void read_subtype(struct reader *reader, const xmlNode *node, struct tangible *tangible)
{
	const struct type_spec *spec = tangible_spec(tangible);
	if (!reader_has(node, "subtype") || !spec->subtypes[0].name[0])
		return;
	const char *name = xml_attribute(node, "subtype");
	int subtype = catalog_find_subtype(spec, name);
	if (subtype < 0)
		reader_warn(reader, node, "unknown subtype \"%.40s\"; playing it as \"%s\"", name,
			    spec->subtypes[0].name);
	tangible->subtype = MAX(subtype, 0);
}

static void read_attributes(struct reader *reader, const xmlNode *node, struct tangible *tangible)
{
	const struct type_spec *spec = tangible_spec(tangible);
	tangible->x = reader_number(reader, node, "x", -MAX_COORDINATE, MAX_COORDINATE, 0);
	tangible->y = reader_number(reader, node, "y", -MAX_COORDINATE, MAX_COORDINATE, 0);
	tangible->angle = reader_number(reader, node, "angle", -MAX_ANGLE, MAX_ANGLE, 0);
	tangible->docked = reader_flag(reader, node, "docked");
	tangible->muted = reader_flag(reader, node, "muted");
	tangible->point = (int)reader_number(reader, node, "point", INT32_MIN, INT32_MAX, 0);
	const char *color = xml_attribute(node, "color");
	if (reader_has(node, "color") && !edit_parse_color(color, &tangible->color))
		reader_warn(reader, node, "color=\"%.40s\" is not RRGGBBAA", color);
	read_subtype(reader, node, tangible);
	if (tangible->filename)
		reader_text(reader, node, "filename", xml_attribute(node, "filename"),
			    &tangible->filename);
	for (int i = 0; i < spec->param_count; i++) {
		const struct param_spec *param = &spec->params[i];
		tangible->params[i] = reader_number(reader, node, param->name, param->min,
						    param->max, param->initial);
	}
}

struct tangible *rtp_read_tangible(struct reader *reader, const xmlNode *node, int32_t id)
{
	const char *type = xml_attribute(node, "type");
	struct tangible *tangible = tangible_create(catalog_find_type(type), id);
	tangible->line = xml_line(node);
	reader->tangible = tangible;
	if (tangible->type == TYPE_UNKNOWN) {
		reader_text(reader, node, "type", type, &tangible->unknown_type);
		reader_warn(reader, node, "unknown type; it is kept but makes no sound");
	}
	read_attributes(reader, node, tangible);
	rtp_read_children(reader, node, tangible);
	if (tangible->type == TYPE_OUTPUT && tangible->muted)
		reader_warn(reader, node, "the Output is marked muted; playing anyway");
	reader->tangible = NULL;
	return tangible;
}

/* Older files give a name as an attribute, newer ones as the element's text. "" if neither. */
static char *read_name(struct reader *reader, const xmlNode *node)
{
	char *name = g_strdup("");
	g_autofree char *content = xml_content(node);
	reader_text(reader, node, "the name",
		    reader_has(node, "name") ? xml_attribute(node, "name") : content, &name);
	return name;
}

static void read_authors(struct reader *reader, const xmlNode *parent, GPtrArray *authors)
{
	for (xmlNode *node = xml_child(parent, "author"); node && authors->len < MAX_AUTHORS;
	     node = xml_next(node)) {
		g_autofree char *name = read_name(reader, node);
		if (name[0])
			g_ptr_array_add(authors, g_steal_pointer(&name));
	}
}

void rtp_read_header(struct reader *reader, const xmlNode *root, struct scene *scene)
{
	const xmlNode *details = xml_child(root, "details");
	const xmlNode *titles[] = {xml_child(details, "title"), xml_child(root, "patch")};
	for (size_t i = 0; i < G_N_ELEMENTS(titles) && !scene->name[0]; i++) {
		g_free(scene->name);
		scene->name = read_name(reader, titles[i]);
	}
	read_authors(reader, xml_child(details, "authors"), scene->authors);
	if (scene->authors->len == 0)
		read_authors(reader, root, scene->authors);
	reader_part(reader, xml_child(root, background_part.element), &background_part,
		    &scene->background);
}

static void read_tangibles(struct reader *reader, const xmlNode *root, struct scene *scene)
{
	for (const xmlNode *node = NULL; (node = rtp_next_tangible(root, node));) {
		int32_t id = rtp_read_id(reader, node);
		const struct tangible *first = scene_find(scene, id);
		if (first)
			reader_warn(reader, node,
				    "%.40s %d is set aside: duplicate id, first used on line %d",
				    xml_attribute(node, "type"), id, first->line);
		else if (id != NO_ID && scene->tangibles->len < MAX_TANGIBLES)
			scene_put(scene, rtp_read_tangible(reader, node, id));
	}
	if (xml_child(root, "tangible"))
		reader_warn(reader, xml_child(root, "tangible"),
			    "a tangible outside <tangibles> is set aside");
}

struct scene *rtp_read(GBytes *bytes, const char *path, GError **error)
{
	g_autoptr(xmlDoc) document = xml_parse(bytes, path, error);
	if (!document)
		return NULL;
	const xmlNode *root = xmlDocGetRootElement(document);
	if (!xml_is(root, RTP_ROOT)) {
		error_set(error, "%s:%d: not a Reactable patch: it starts with <%.40s>, not <%s>",
			  path, xml_line(root), root->name, RTP_ROOT);
		return NULL;
	}
	struct scene *scene = scene_create();
	g_free(scene->path);
	scene->path = g_strdup(path);
	scene->source = g_bytes_ref(bytes);
	struct reader reader = {path, scene->warnings};
	rtp_read_header(&reader, root, scene);
	read_tangibles(&reader, root, scene);
	if (reader.unsaid)
		g_ptr_array_add(scene->warnings,
				g_strdup_printf("%s: and %d more warnings", path, reader.unsaid));
	return scene;
}
