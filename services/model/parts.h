/* The child elements of a tangible: its envelope, and its sequences, loop slots, tones or
 * instruments. Each is a plain struct plus a table of its fields, which drives reading, writing,
 * the bus codec and /tactus/set. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define PRESETS 6
#define LOOP_SLOTS 4
#define SEQUENCE_STEPS 16
#define TENORI_ROWS 13
#define SCALE_NOTES 12
#define ENVELOPE_POINTS 5

/* The points and the duration define the curve; the three times only mirror them. */
struct envelope {
	double attack_ms;
	double decay_ms;
	double release_ms;
	double duration_ms;
	double points_x[ENVELOPE_POINTS];
	double points_y[ENVELOPE_POINTS];
};

struct sequence {
	double speed; /* a step lasts 2^speed thirty-second notes */
	double steps[SEQUENCE_STEPS];
	double volumes[SEQUENCE_STEPS];
	double step_frequencies[SEQUENCE_STEPS]; /* octaves from the target's note */
	double rows[TENORI_ROWS];
	double tenori[TENORI_ROWS][SEQUENCE_STEPS];
};

struct loop_slot {
	double beats;
	char *filename;
};

struct tone {
	double key;
	double scale[SCALE_NOTES];
};

struct instrument {
	char *name;
	char *mix; /* see sampleplay_mix() */
};

enum field_kind {
	FIELD_NUMBERS,
	FIELD_TEXT, /* an owned string, never NULL */
	FIELD_FILE, /* text that names a file, which UDP may not set */
};

struct field_spec {
	const char *name;
	enum field_kind kind;
	size_t offset;
	int count;
	double min;
	double max;
	double initial;
	const double *initials; /* one for each item, in place of `initial` */
};

struct part_spec {
	const char *element;
	size_t size;
	int count; /* a tangible always holds this many */
	const struct field_spec *fields;
	int field_count;
	const char *order_attribute; /* sorts the elements of a file; NULL for file order */
};

extern const struct part_spec envelope_part, sequence_part, loop_part, tone_part, instrument_part;

void part_init(const struct part_spec *spec, void *part);
void part_finish(const struct part_spec *spec, void *part);
/* `copy` is uninitialised memory. */
void part_copy(const struct part_spec *spec, void *copy, const void *part);
const struct field_spec *part_find_field(const struct part_spec *spec, const char *name);

/* Like strchr(), these hand back what the caller may change only if it may change `part`. */
double *field_numbers(const struct field_spec *field, const void *part);
char **field_text(const struct field_spec *field, const void *part);
bool field_equal(const struct field_spec *field, const void *a, const void *b);

/* Make one half of an envelope agree with the other after a change. */
void envelope_times_from_points(struct envelope *envelope);
void envelope_points_from_times(struct envelope *envelope);
