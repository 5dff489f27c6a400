/* A kit's mixer: what its strips and effects can be set to, and the live changes that a Sampleplay
 * keeps on top of its preset. The changes are one text, of NAME=VALUE words, where NAME is what
 * follows "mix." in an edit: "snare.top.level", "channel.2.pan", "output.1.fx.0.mix". */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define MIX_PREFIX "mix."
#define MIX_MAX_CHANGES 2048
#define MIX_MAX_PARAMS 32 /* of one effect */

struct mix_param {
	const char *name;
	const char *label;
	const char *unit;
	double min;
	double max;
	double initial;
	const char *aliases; /* "a|b", or NULL */
	const char *const *choices; /* NULL-terminated names for its whole values, or NULL */
};

enum mix_knob {
	MIX_LEVEL,
	MIX_PAN,
	MIX_PITCH,
	MIX_KNOB_COUNT,
};

extern const struct mix_param mix_knobs[MIX_KNOB_COUNT];

/* The numbers are stored in banks, so new types go last. */
enum mix_effect_type {
	MIX_EQ,
	MIX_COMPRESSOR,
	MIX_REVERB,
	MIX_DELAY,
	MIX_DRIVE,
	MIX_LADSPA, /* its parameters are the plugin's */
	MIX_EFFECT_COUNT,
};

enum {
	EQ_FREQ,
	EQ_GAIN,
	EQ_Q,
	EQ_SHAPE,
};

enum {
	EQ_BELL,
	EQ_LOW_SHELF,
	EQ_HIGH_SHELF,
	EQ_LOW_PASS,
	EQ_HIGH_PASS,
};

enum {
	SQUEEZE_THRESHOLD,
	SQUEEZE_RATIO,
	SQUEEZE_ATTACK,
	SQUEEZE_RELEASE,
	SQUEEZE_MAKEUP,
};

enum {
	ROOM_MIX,
	ROOM_SIZE,
	ROOM_DECAY,
};

enum {
	ECHO_MIX,
	ECHO_TIME,
	ECHO_BEATS,
	ECHO_FEEDBACK,
};

enum {
	SATURATE_GAIN,
	SATURATE_MIX,
};

struct mix_effect {
	const char *name;
	const char *aliases;
	const struct mix_param *params;
	int param_count;
};

extern const struct mix_effect mix_effects[MIX_EFFECT_COUNT];

/* Both return -1 for a name that is not known. */
int mix_find_effect(const char *name);
int mix_find_param(const struct mix_effect *effect, const char *name);

/* What describes an effect's control: its type's own parameter, or for a plugin just the name. */
struct mix_param mix_effect_param(const struct mix_effect *effect, size_t index, const char *name);

/* A table from owned names to owned doubles. Words that make no sense are passed over. */
GHashTable *mix_changes_parse(const char *text);

/* The changed value of PATH.NAME, within the parameter's range; else `preset`. */
double mix_changed(GHashTable *changes, const char *path, const struct mix_param *param,
		   double preset);

/* The path of a strip's effect. The caller frees it. */
char *mix_effect_path(const char *strip_path, size_t index);

/* Replaces the owned text with one that has this change. Which strips there are is the preset's
 * business, so only the form of `name` is checked. */
bool mix_change(char **text, const char *name, double value, GError **error);
