/* Every type of tangible, described once as data. The patch reader and writer, control messages,
 * panels and the reference manual are all driven by these tables. All of it is immutable. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "model/params.h"
#include "model/parts.h"

enum tangible_type {
	TYPE_UNKNOWN, /* from a file; kept and saved, never played */
	TYPE_OUTPUT,
	TYPE_OSCILLATOR,
	TYPE_SAMPLEPLAY,
	TYPE_LOOP,
	TYPE_INPUT,
	TYPE_FILTER,
	TYPE_DELAY,
	TYPE_MODULATOR,
	TYPE_WAVESHAPER,
	TYPE_SEQUENCER,
	TYPE_LFO,
	TYPE_ACCELEROMETER,
	TYPE_TONALIZER,
	TYPE_TEMPO,
	TYPE_VOLUME,
	TYPE_CASCADE,
	TYPE_COUNT,
};

/* What a type may connect to: audio flows from generators through effects to the output, and a
 * controller drives one generator or effect. */
enum role {
	ROLE_NONE,
	ROLE_OUTPUT,
	ROLE_GENERATOR,
	ROLE_EFFECT,
	ROLE_CONTROLLER,
	ROLE_GLOBAL,
};

enum unit {
	UNIT_RATIO, /* 1 is 100% */
	UNIT_GAIN, /* linear amplitude */
	UNIT_PERCENT,
	UNIT_FACTOR,
	UNIT_MIDI_NOTE,
	UNIT_SEMITONES,
	UNIT_TENTHS, /* of a semitone */
	UNIT_DELAY_KNOB,
	UNIT_THIRTY_SECONDS,
	UNIT_STEPS,
	UNIT_BEATS,
	UNIT_BPM,
	UNIT_SECONDS,
	UNIT_HERTZ,
	UNIT_MILLISECONDS,
	UNIT_INDEX, /* counted from 0; see `choices` */
	UNIT_SWITCH,
};

/* How a control's travel maps to the value. */
enum curve {
	CURVE_LINEAR,
	CURVE_EXPONENTIAL, /* equal travel multiplies; needs min > 0 */
	CURVE_STEPPED, /* whole numbers */
	CURVE_CYCLIC, /* whole numbers that wrap around when turned */
};

struct param_spec {
	const char *name; /* the attribute in a patch, and the name in /tactus/set */
	const char *label;
	enum unit unit;
	enum curve curve;
	double min;
	double max;
	double initial;
	/* What a full turn adds (octaves for CURVE_EXPONENTIAL); 0 means the whole range. */
	double per_turn;
	const char *const *choices; /* NULL-terminated names for UNIT_INDEX, or NULL */
	unsigned subtypes; /* bit N: it acts in subtype N; 0 means all */
	bool editor_state; /* the original editor's own memory: kept, never heard */
};

#define NO_PARAM (-1)

struct subtype_spec {
	const char *name;
	const char *alias;
	int rotation; /* the parameter that turning changes, or NO_PARAM */
	int slider; /* the parameter on the right-hand arc, or NO_PARAM */
};

struct type_spec {
	const char *name;
	enum role role;
	unsigned color; /* RRGGBBAA, for a tangible whose patch gives none */
	const struct subtype_spec *subtypes; /* at least one; the first is the default */
	int subtype_count;
	const struct param_spec *params;
	int param_count;
	bool has_envelope;
	const char *default_filename; /* non-NULL for a type with a `filename` attribute */
	const struct part_spec *part; /* its repeated child element, or NULL */
};

const struct type_spec *catalog_type(enum tangible_type type);

/* Lookups ignore letter case, spaces, hyphens and underscores in types and subtypes, and letter
 * case in parameters. They return TYPE_UNKNOWN or -1 when there is no match. */
enum tangible_type catalog_find_type(const char *name);
int catalog_find_subtype(const struct type_spec *spec, const char *name);
int catalog_find_param(const struct type_spec *spec, const char *name);

bool param_acts_in(const struct param_spec *param, int subtype);

/* Between a value and a control's travel, 0..1. */
double param_to_travel(const struct param_spec *param, double value);
double param_from_travel(const struct param_spec *param, double travel);
