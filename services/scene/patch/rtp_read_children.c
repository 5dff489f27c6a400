/* The elements within a <tangible>. */
#include "scene/patch/rtp_read.h"

struct ordered {
	xmlNode *node;
	double order;
	bool stated;
};

static int compare_orders(const void *first, const void *second)
{
	const struct ordered *a = first;
	const struct ordered *b = second;
	return (a->order > b->order) - (a->order < b->order);
}

/* By order, and equals as in the file. An element that states none has its place in the file. */
static GArray *sorted_children(struct reader *reader, const xmlNode *node,
			       const struct part_spec *spec)
{
	GArray *children = g_array_new(false, false, sizeof(struct ordered));
	const char *attribute = spec->order_attribute;
	for (xmlNode *child = xml_child(node, spec->element); child; child = xml_next(child)) {
		struct ordered each = {child, children->len,
				       attribute && reader_has(child, attribute)};
		if (each.stated)
			each.order = reader_number(reader, child, attribute, INT32_MIN, INT32_MAX,
						   each.order);
		g_array_append_val(children, each);
	}
	g_array_sort(children, compare_orders);
	return children;
}

/* Why the orders cannot be taken as the numbers of the parts, or NULL if they can. */
static const char *disorder(const struct ordered *sorted, int count, const struct part_spec *spec)
{
	bool from_one = count > 0;
	for (int i = 0; i < count; i++) {
		from_one &= sorted[i].order == i + 1;
		if (i > 0 && sorted[i].order == sorted[i - 1].order)
			return sorted[i].stated && sorted[i - 1].stated ? "repeat"
									: "are incomplete";
	}
	if (from_one)
		return "count from 1, not 0";
	for (int i = 0; i < MIN(count, spec->count); i++) {
		double order = sorted[i].order;
		if (order < 0 || order >= spec->count || order != (int)order)
			return "are out of range";
	}
	return NULL;
}

xmlNode **rtp_find_parts(struct reader *reader, const xmlNode *node, const struct part_spec *spec)
{
	g_autoptr(GArray) children = sorted_children(reader, node, spec);
	const struct ordered *sorted = (void *)children->data;
	int count = (int)children->len;
	const char *problem = disorder(sorted, count, spec);
	if (problem)
		reader_warn(reader, sorted[0].node,
			    "the %s values of its <%s> elements %s; they fill the slots from the "
			    "first, lowest first",
			    spec->order_attribute, spec->element, problem);
	if (count > spec->count)
		reader_warn(reader, sorted[spec->count].node,
			    "only %d of its %d <%s> elements are played; the rest are kept",
			    spec->count, count, spec->element);
	xmlNode **nodes = g_new0(xmlNode *, (size_t)spec->count);
	for (int i = 0; i < MIN(count, spec->count); i++)
		nodes[problem ? i : (int)sorted[i].order] = sorted[i].node;
	return nodes;
}

static double sum_of_times_ms(const struct envelope *envelope)
{
	return envelope->attack_ms + envelope->decay_ms + envelope->release_ms;
}

/* What the times leave of the duration is held at the sustain level. */
static void take_points_from_times(struct envelope *envelope, bool has_duration)
{
	double held_ms = has_duration ? envelope->duration_ms - sum_of_times_ms(envelope) : 0;
	envelope->points_x[2] = 0;
	envelope->points_x[3] = held_ms > 0 ? held_ms / envelope->duration_ms : 0;
	envelope_points_from_times(envelope);
	for (int i = 0; i < ENVELOPE_POINTS; i++)
		envelope->points_x[i] = CLAMP(envelope->points_x[i], 0, 1);
}

static void take_duration_from_times(struct envelope *envelope)
{
	const double *x = envelope->points_x;
	double share = x[2] - x[0] + x[4] - x[3];
	double longest_ms = part_find_field(&envelope_part, "duration")->max;
	if (share > 0)
		envelope->duration_ms = MIN(sum_of_times_ms(envelope) / share, longest_ms);
}

/* An envelope says everything twice, as times and as points; either half can stand for the other.
 */
static void read_envelope(struct reader *reader, const xmlNode *node, struct envelope *envelope)
{
	reader_part(reader, node, &envelope_part, envelope);
	bool has_times = reader_has(node, "attack") || reader_has(node, "decay") ||
			 reader_has(node, "release");
	bool has_duration = reader_has(node, "duration");
	if (list_length(xml_attribute(node, "points_y")) == 3)
		envelope->points_y[3] = envelope->points_y[2];
	if (!has_times)
		envelope_times_from_points(envelope);
	else if (list_length(xml_attribute(node, "points_x")) != ENVELOPE_POINTS)
		take_points_from_times(envelope, has_duration);
	else if (!has_duration)
		take_duration_from_times(envelope);
}

static void read_hardlink(struct reader *reader, const xmlNode *node, struct tangible *tangible)
{
	int32_t to = reader_id(node, "to");
	if (to == NO_ID)
		reader_warn(reader, node, "a hardlink whose \"to\" is not an id is set aside");
	else if (tangible_find_hardlink(tangible, to) >= 0)
		reader_warn(reader, node, "a second hardlink to %d is set aside", to);
	else if (tangible->hardlink_count == MAX_HARDLINKS)
		reader_warn(reader, node, "the hardlink to %d is set aside: the limit is %d", to,
			    MAX_HARDLINKS);
	else
		tangible->hardlinks[tangible->hardlink_count++] =
			(struct hardlink){to, reader_flag(reader, node, "muted")};
}

void rtp_read_children(struct reader *reader, const xmlNode *node, struct tangible *tangible)
{
	const struct type_spec *spec = tangible_spec(tangible);
	const xmlNode *envelope = xml_child(node, envelope_part.element);
	if (spec->has_envelope && envelope) {
		read_envelope(reader, envelope, &tangible->envelope);
		if (xml_next(envelope))
			reader_warn(reader, xml_next(envelope), "only its first envelope is used");
	}
	if (spec->part) {
		g_autofree xmlNode **nodes = rtp_find_parts(reader, node, spec->part);
		for (int i = 0; i < spec->part->count; i++)
			reader_part(reader, nodes[i], spec->part, tangible_part(tangible, i));
	}
	for (xmlNode *child = xml_child(node, "hardlink"); child; child = xml_next(child))
		read_hardlink(reader, child, tangible);
}
