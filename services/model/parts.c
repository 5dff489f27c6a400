#include "model/parts.h"

#include <glib.h>
#include <string.h>

#define MAX_ENVELOPE_MS 600000

#define NUMBERS(name_, type, member, min_, max_) \
	.name = (name_), .offset = offsetof(struct type, member), .min = (min_), .max = (max_), \
	.count = G_SIZEOF_MEMBER(struct type, member) / sizeof(double)
#define TENORI(row) NUMBERS("tenori" #row, sequence, tenori[row], 0, 1)
#define FIELDS(table) .fields = (table), .field_count = G_N_ELEMENTS(table)

static const double initial_x[ENVELOPE_POINTS] = {0, 0, 0, 0.2, 1};
static const double initial_y[ENVELOPE_POINTS] = {0, 1, 1, 1, 0};

static const struct field_spec envelope_fields[] = {
	{NUMBERS("attack", envelope, attack_ms, 0, MAX_ENVELOPE_MS)},
	{NUMBERS("decay", envelope, decay_ms, 0, MAX_ENVELOPE_MS)},
	{NUMBERS("release", envelope, release_ms, 0, MAX_ENVELOPE_MS), .initial = 20},
	{NUMBERS("duration", envelope, duration_ms, 0, 4 * MAX_ENVELOPE_MS), .initial = 25},
	{NUMBERS("points_x", envelope, points_x, 0, 1), .initials = initial_x},
	{NUMBERS("points_y", envelope, points_y, 0, 1), .initials = initial_y},
};

static const struct field_spec sequence_fields[] = {
	{NUMBERS("speed", sequence, speed, -2, 10), .initial = 1},
	{NUMBERS("steps", sequence, steps, 0, 1)},
	{NUMBERS("volumes", sequence, volumes, 0, 1), .initial = 1},
	{NUMBERS("step_frequencies", sequence, step_frequencies, -8, 8)},
	{NUMBERS("rows", sequence, rows, 0, 1), .initial = 1},
	{TENORI(0)},
	{TENORI(1)},
	{TENORI(2)},
	{TENORI(3)},
	{TENORI(4)},
	{TENORI(5)},
	{TENORI(6)},
	{TENORI(7)},
	{TENORI(8)},
	{TENORI(9)},
	{TENORI(10)},
	{TENORI(11)},
	{TENORI(12)},
};

static const struct field_spec loop_fields[] = {
	{NUMBERS("beats", loop_slot, beats, -65536, 65536)},
	{.name = "filename", .kind = FIELD_FILE, .offset = offsetof(struct loop_slot, filename)},
};

static const struct field_spec tone_fields[] = {
	{NUMBERS("key", tone, key, -12, 127)},
	{NUMBERS("scale", tone, scale, 0, 1), .initial = 1},
};

static const struct field_spec instrument_fields[] = {
	{.name = "name", .kind = FIELD_TEXT, .offset = offsetof(struct instrument, name)},
	{.name = "mix", .kind = FIELD_TEXT, .offset = offsetof(struct instrument, mix)},
};

const struct part_spec envelope_part = {"envelope", sizeof(struct envelope), 1,
					FIELDS(envelope_fields)};
const struct part_spec sequence_part = {"sequence", sizeof(struct sequence), PRESETS,
					FIELDS(sequence_fields)};
const struct part_spec loop_part = {"loop", sizeof(struct loop_slot), LOOP_SLOTS,
				    FIELDS(loop_fields), .order_attribute = "order"};
const struct part_spec tone_part = {"tone", sizeof(struct tone), PRESETS, FIELDS(tone_fields)};
const struct part_spec instrument_part = {"instrument", sizeof(struct instrument), 2,
					  FIELDS(instrument_fields)};

double *field_numbers(const struct field_spec *field, const void *part)
{
	return G_STRUCT_MEMBER_P(part, field->offset);
}

char **field_text(const struct field_spec *field, const void *part)
{
	return G_STRUCT_MEMBER_P(part, field->offset);
}

bool field_equal(const struct field_spec *field, const void *a, const void *b)
{
	if (field->kind != FIELD_NUMBERS)
		return strcmp(*field_text(field, a), *field_text(field, b)) == 0;
	for (int i = 0; i < field->count; i++) {
		if (field_numbers(field, a)[i] != field_numbers(field, b)[i])
			return false;
	}
	return true;
}

void part_init(const struct part_spec *spec, void *part)
{
	for (int f = 0; f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		if (field->kind != FIELD_NUMBERS)
			*field_text(field, part) = g_strdup("");
		for (int i = 0; i < field->count; i++)
			field_numbers(field, part)[i] =
				field->initials ? field->initials[i] : field->initial;
	}
}

void part_finish(const struct part_spec *spec, void *part)
{
	for (int f = 0; f < spec->field_count; f++) {
		if (spec->fields[f].kind != FIELD_NUMBERS)
			g_free(*field_text(&spec->fields[f], part));
	}
}

void part_copy(const struct part_spec *spec, void *copy, const void *part)
{
	memcpy(copy, part, spec->size);
	for (int f = 0; f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		if (field->kind != FIELD_NUMBERS)
			*field_text(field, copy) = g_strdup(*field_text(field, part));
	}
}

const struct field_spec *part_find_field(const struct part_spec *spec, const char *name)
{
	for (int f = 0; f < spec->field_count; f++) {
		if (g_ascii_strcasecmp(name, spec->fields[f].name) == 0)
			return &spec->fields[f];
	}
	return NULL;
}

static double segment_ms(const struct envelope *envelope, int end)
{
	double share = envelope->points_x[end] - envelope->points_x[end - 1];
	return CLAMP(share * envelope->duration_ms, 0, MAX_ENVELOPE_MS);
}

void envelope_times_from_points(struct envelope *envelope)
{
	envelope->attack_ms = segment_ms(envelope, 1);
	envelope->decay_ms = segment_ms(envelope, 2);
	envelope->release_ms = segment_ms(envelope, 4);
}

void envelope_points_from_times(struct envelope *envelope)
{
	double held_ms = segment_ms(envelope, 3);
	double total_ms = envelope->attack_ms + envelope->decay_ms + held_ms + envelope->release_ms;
	envelope->duration_ms = total_ms;
	if (total_ms <= 0)
		return;
	envelope->points_x[0] = 0;
	envelope->points_x[1] = envelope->attack_ms / total_ms;
	envelope->points_x[2] = (envelope->attack_ms + envelope->decay_ms) / total_ms;
	envelope->points_x[3] = 1 - envelope->release_ms / total_ms;
	envelope->points_x[4] = 1;
}
