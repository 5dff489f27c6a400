#include <string.h>

#include "model/number.h"
#include "scene/patch/rtp_read.h"
#include "scene/patch/rtp_write.h"

static bool spells_number(const char *text, double value)
{
	double parsed = 0;
	return text && number_parse(text, &parsed) && parsed == value;
}

static void write_number(xmlNode *node, const char *name, double value)
{
	if (!spells_number(xml_attribute(node, name), value))
		xml_set_attribute(node, name, number_format(value).text);
}

/* Items that stay the same keep their spelling, and so may those past the end of the field. */
static void write_list(xmlNode *node, const struct field_spec *field, const double *numbers,
		       bool keep_surplus)
{
	struct list_cursor cursor;
	list_start(&cursor, xml_attribute(node, field->name));
	g_autoptr(GString) text = g_string_new(NULL);
	for (int i = 0; i < field->count; i++) {
		bool same = list_next(&cursor) && spells_number(cursor.item, numbers[i]);
		g_string_append_printf(text, "%s%s", i ? "," : "",
				       same ? g_strdelimit(cursor.item, ",", '.')
					    : number_format(numbers[i]).text);
	}
	while (keep_surplus && list_next(&cursor))
		g_string_append_printf(text, ",%s", g_strdelimit(cursor.item, ",", '.'));
	xml_set_attribute(node, field->name, text->str);
}

bool rtp_parts_equal(const struct part_spec *spec, const void *a, const void *b)
{
	for (int f = 0; f < spec->field_count; f++) {
		if (!field_equal(&spec->fields[f], a, b))
			return false;
	}
	return true;
}

void rtp_write_part(xmlNode *node, const struct part_spec *spec, const void *part, const void *old)
{
	for (int f = 0; f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		if (old && field_equal(field, part, old))
			continue;
		if (field->kind != FIELD_NUMBERS)
			xml_set_attribute(node, field->name, *field_text(field, part));
		else if (field->count == 1)
			write_number(node, field->name, *field_numbers(field, part));
		else
			write_list(node, field, field_numbers(field, part), old != NULL);
	}
}

/* The original program expects this attribute, which has one value and so is no field. */
static xmlNode *add_part(xmlNode *parent, const struct part_spec *spec)
{
	xmlNode *node = xml_add_child(parent, spec->element);
	if (spec == &sequence_part)
		xml_set_attribute(node, "speed_type", "binary");
	return node;
}

/* Where an element belongs depends on the others, so adding one adds all that are missing. */
static void write_parts(xmlNode *node, const struct tangible *tangible, const struct tangible *old)
{
	const struct part_spec *spec = tangible_spec(tangible)->part;
	g_autofree xmlNode **nodes = rtp_find_parts(&(struct reader){0}, node, spec);
	bool adding = !old;
	for (int i = 0; !adding && i < spec->count; i++)
		adding = !nodes[i] &&
			 !rtp_parts_equal(spec, tangible_part(tangible, i), tangible_part(old, i));
	for (int i = 0; i < spec->count; i++) {
		if (!nodes[i] && !adding)
			continue;
		xmlNode *child = nodes[i] ? nodes[i] : add_part(node, spec);
		rtp_write_part(child, spec, tangible_part(tangible, i),
			       old && nodes[i] ? tangible_part(old, i) : NULL);
		if (adding && spec->order_attribute)
			write_number(child, spec->order_attribute, i);
	}
}

static xmlNode *find_hardlink(const xmlNode *node, int32_t to)
{
	xmlNode *child = xml_child(node, "hardlink");
	while (child && reader_id(child, "to") != to)
		child = xml_next(child);
	return child;
}

static bool has_same_targets(const struct tangible *tangible, const struct tangible *old)
{
	bool same = old && old->hardlink_count == tangible->hardlink_count;
	for (int i = 0; same && i < tangible->hardlink_count; i++)
		same = old->hardlinks[i].to == tangible->hardlinks[i].to;
	return same;
}

/* Leaves an element for each hardlink, in the tangible's order. */
static void relink(xmlNode *node, const struct tangible *tangible)
{
	for (xmlNode *child = xml_child(node, "hardlink"), *next = NULL; child; child = next) {
		next = xml_next(child);
		int32_t to = reader_id(child, "to");
		if (to != NO_ID &&
		    (tangible_find_hardlink(tangible, to) < 0 || find_hardlink(node, to) != child))
			xml_remove(child);
	}
	for (int i = 0; i < tangible->hardlink_count; i++) {
		xmlNode *child = find_hardlink(node, tangible->hardlinks[i].to);
		if (child)
			xml_move_to_end(child);
		else
			write_number(xml_add_child(node, "hardlink"), "to",
				     tangible->hardlinks[i].to);
	}
}

static void write_hardlinks(xmlNode *node, const struct tangible *tangible,
			    const struct tangible *old)
{
	if (!has_same_targets(tangible, old))
		relink(node, tangible);
	for (int i = 0; i < tangible->hardlink_count; i++) {
		const struct hardlink *link = &tangible->hardlinks[i];
		xmlNode *child = find_hardlink(node, link->to);
		if (reader_flag(&(struct reader){0}, child, "muted") != link->muted)
			write_number(child, "muted", link->muted);
	}
}

static void write_attributes(xmlNode *node, const struct tangible *tangible,
			     const struct tangible *old)
{
#define DIFFERS(member) (!old || old->member != tangible->member)
#define WRITE_IF_DIFFERENT(member) \
	(DIFFERS(member) ? write_number(node, #member, tangible->member) : (void)0)
	const struct type_spec *spec = tangible_spec(tangible);
	char color[sizeof("rrggbbaa")];
	g_snprintf(color, sizeof(color), "%08x", tangible->color);
	WRITE_IF_DIFFERENT(x);
	WRITE_IF_DIFFERENT(y);
	WRITE_IF_DIFFERENT(angle);
	if (DIFFERS(color))
		xml_set_attribute(node, "color", color);
	WRITE_IF_DIFFERENT(docked);
	WRITE_IF_DIFFERENT(muted);
	WRITE_IF_DIFFERENT(point);
	if (DIFFERS(subtype) && tangible_subtype(tangible)->name[0])
		xml_set_attribute(node, "subtype", tangible_subtype(tangible)->name);
	for (int i = 0; i < spec->param_count; i++) {
		if (DIFFERS(params[i]))
			write_number(node, spec->params[i].name, tangible->params[i]);
	}
	if (tangible->filename && (!old || strcmp(old->filename, tangible->filename) != 0))
		xml_set_attribute(node, "filename", tangible->filename);
}

void rtp_write_tangible(xmlNode *node, const struct tangible *tangible, const struct tangible *old)
{
	const struct type_spec *spec = tangible_spec(tangible);
	if (!old) {
		xml_set_attribute(node, "type", tangible_type_name(tangible));
		write_number(node, "id", tangible->id);
	}
	write_attributes(node, tangible, old);
	/* What an envelope leaves out is derived from the rest, so a changed one is written whole.
	 */
	if (spec->has_envelope &&
	    !(old && rtp_parts_equal(&envelope_part, &tangible->envelope, &old->envelope)))
		rtp_write_part(xml_ensure_child(node, envelope_part.element), &envelope_part,
			       &tangible->envelope, NULL);
	if (spec->part)
		write_parts(node, tangible, old);
	write_hardlinks(node, tangible, old);
}
