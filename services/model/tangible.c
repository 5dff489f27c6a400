#include "model/tangible.h"

#include <math.h>

struct tangible *tangible_create(enum tangible_type type, int32_t id)
{
	const struct type_spec *spec = catalog_type(type);
	struct tangible *tangible = g_new0(struct tangible, 1);
	tangible->id = id;
	tangible->type = type;
	tangible->color = spec->color;
	tangible->docked = type != TYPE_OUTPUT;
	tangible->filename = g_strdup(spec->default_filename);
	tangible->handling.touching = NO_ID;
	for (int i = 0; i < spec->param_count; i++)
		tangible->params[i] = spec->params[i].initial;
	part_init(&envelope_part, &tangible->envelope);
	if (spec->part) {
		tangible->parts = g_malloc0_n((size_t)spec->part->count, spec->part->size);
		for (int i = 0; i < spec->part->count; i++)
			part_init(spec->part, tangible_part(tangible, i));
	}
	return tangible;
}

struct tangible *tangible_clone(const struct tangible *tangible)
{
	const struct part_spec *part = tangible_spec(tangible)->part;
	struct tangible *clone = g_memdup2(tangible, sizeof(*tangible));
	clone->unknown_type = g_strdup(tangible->unknown_type);
	clone->filename = g_strdup(tangible->filename);
	if (part) {
		clone->parts = g_malloc_n((size_t)part->count, part->size);
		for (int i = 0; i < part->count; i++)
			part_copy(part, tangible_part(clone, i), tangible_part(tangible, i));
	}
	return clone;
}

void tangible_destroy(struct tangible *tangible)
{
	if (!tangible)
		return;
	const struct part_spec *part = tangible_spec(tangible)->part;
	for (int i = 0; part && i < part->count; i++)
		part_finish(part, tangible_part(tangible, i));
	g_free(tangible->parts);
	g_free(tangible->filename);
	g_free(tangible->unknown_type);
	g_free(tangible);
}

const struct type_spec *tangible_spec(const struct tangible *tangible)
{
	return catalog_type(tangible->type);
}

const struct subtype_spec *tangible_subtype(const struct tangible *tangible)
{
	return &tangible_spec(tangible)->subtypes[tangible->subtype];
}

const char *tangible_type_name(const struct tangible *tangible)
{
	return tangible->unknown_type ? tangible->unknown_type : tangible_spec(tangible)->name;
}

void *tangible_part(const struct tangible *tangible, int index)
{
	return (char *)tangible->parts + (size_t)index * tangible_spec(tangible)->part->size;
}

int tangible_find_hardlink(const struct tangible *tangible, int32_t to)
{
	for (int i = 0; i < tangible->hardlink_count; i++) {
		if (tangible->hardlinks[i].to == to)
			return i;
	}
	return -1;
}

int tangible_current_part(const struct tangible *tangible)
{
	G_STATIC_ASSERT(LOOP_SAMPLE == 0 && SEQUENCER_CURRENT_TRACK == 0 &&
			TONALIZER_CURRENT_TRACK == 0);
	double value = tangible->params[0];
	/* A Loop's `sample` is an index when whole, and otherwise a share of the four slots. */
	if (tangible->type == TYPE_LOOP && value != floor(value))
		value = MIN(floor(LOOP_SLOTS * value + 1e-4), LOOP_SLOTS - 1);
	return (int)value;
}
