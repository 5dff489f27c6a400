/* Saving parses the source again and changes only what the scene says differently. So whatever the
 * reader did not understand survives without anyone having to carry it. */
#include "scene/patch/rtp_write.h"

#include <string.h>

#include "scene/patch/rtp.h"
#include "scene/patch/rtp_read.h"

static const char blank_patch[] = "<" RTP_ROOT ">\n"
				  "    <background />\n"
				  "    <tangibles />\n"
				  "    <patch name=\"\" />\n"
				  "</" RTP_ROOT ">\n";

static void write_name(xmlNode *root, const char *name)
{
	xmlNode *title = xml_child(xml_child(root, "details"), "title");
	if (title)
		xml_set_content(title, name);
	if (reader_has(title, "name"))
		xml_set_attribute(title, "name", name);
	if (!title || xml_child(root, "patch"))
		xml_set_attribute(xml_ensure_child(root, "patch"), "name", name);
}

static bool texts_equal(const GPtrArray *a, const GPtrArray *b)
{
	bool equal = a->len == b->len;
	for (size_t i = 0; equal && i < a->len; i++)
		equal = strcmp(a->pdata[i], b->pdata[i]) == 0;
	return equal;
}

static void remove_authors(const xmlNode *parent)
{
	for (xmlNode *node = xml_child(parent, "author"), *next = NULL; node; node = next) {
		next = xml_next(node);
		xml_remove(node);
	}
}

static void write_authors(xmlNode *root, const GPtrArray *authors)
{
	xmlNode *list = xml_child(xml_child(root, "details"), "authors");
	remove_authors(list);
	remove_authors(root);
	for (size_t i = 0; i < authors->len; i++) {
		if (list)
			xml_set_content(xml_add_child(list, "author"), authors->pdata[i]);
		else
			xml_set_attribute(xml_add_child(root, "author"), "name", authors->pdata[i]);
	}
}

static void write_header(xmlNode *root, const struct scene *scene)
{
	struct scene *old = scene_create();
	rtp_read_header(&(struct reader){0}, root, old);
	if (!scene->source ||
	    !rtp_parts_equal(&background_part, &scene->background, &old->background))
		rtp_write_part(xml_ensure_child(root, background_part.element), &background_part,
			       &scene->background, scene->source ? &old->background : NULL);
	if (!texts_equal(scene->authors, old->authors))
		write_authors(root, scene->authors);
	if (strcmp(scene->name, old->name) != 0)
		write_name(root, scene->name);
	scene_destroy(old);
}

/* Returns whether the node describes a tangible of that type, and so could be amended. */
static bool amend(xmlNode *node, const struct tangible *tangible)
{
	struct tangible *old = rtp_read_tangible(&(struct reader){0}, node, tangible->id);
	bool same_type = strcmp(tangible_type_name(old), tangible_type_name(tangible)) == 0;
	if (same_type)
		rtp_write_tangible(node, tangible, old);
	tangible_destroy(old);
	return same_type;
}

enum progress {
	UNSEEN,
	AMENDED,
	REPLACED,
};

/* A duplicate stays only while the element that shadows it does; else it would come to life. */
static bool keeps(xmlNode *node, const struct scene *scene, enum progress *progress)
{
	int32_t id = rtp_read_id(&(struct reader){0}, node);
	int index = scene_index(scene, id);
	if (index < 0)
		return id == NO_ID;
	if (progress[index] == UNSEEN)
		progress[index] = amend(node, scene_at(scene, (size_t)index)) ? AMENDED : REPLACED;
	return progress[index] == AMENDED;
}

static void write_tangibles(xmlNode *root, const struct scene *scene)
{
	g_autofree enum progress *progress = g_new0(enum progress, scene->tangibles->len + 1);
	for (xmlNode *node = rtp_next_tangible(root, NULL), *next = NULL; node; node = next) {
		next = rtp_next_tangible(root, node);
		if (!keeps(node, scene, progress))
			xml_remove(node);
	}
	xmlNode *list = NULL;
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		if (progress[i] == AMENDED)
			continue;
		list = list ? list : xml_ensure_child(root, "tangibles");
		rtp_write_tangible(xml_add_child(list, "tangible"), scene_at(scene, i), NULL);
	}
}

GBytes *rtp_write(const struct scene *scene, GError **error)
{
	g_autoptr(GBytes) blank = g_bytes_new_static(blank_patch, strlen(blank_patch));
	g_autoptr(xmlDoc) document =
		xml_parse(scene->source ? scene->source : blank, scene->path, error);
	if (!document)
		return NULL;
	write_header(xmlDocGetRootElement(document), scene);
	write_tangibles(xmlDocGetRootElement(document), scene);
	return xml_format(document);
}
