/* One program of an instrument bank, in the one form that the sampler plays whatever its file's
 * format was. It is an asset's first segment; the others are its samples.
 *
 * A region is a stretch of a sample, the conditions under which a note starts it, and a set of
 * values. All that a format says about velocity, key tracking, crossfades, controllers and chance
 * becomes modulators, which change those values through curves. Each region feeds a strip of the
 * mixer. Tables refer to each other by index, and bank_view() checks every index. */
#pragma once

#include <stddef.h>

#include "shm/store.h"

#define BANK_KEYS 128
#define BANK_CURVE_POINTS 128
#define BANK_COUNTERS 256
#define BANK_PAIRS 8
#define BANK_ENVELOPES 3 /* the first shapes the amplitude */
#define BANK_LFOS 3
#define BANK_BANDS 3
#define BANK_MAX_REGIONS 65536
#define BANK_MAX_STRIPS 1024
#define BANK_MAX_EFFECTS 256
#define BANK_CUTOFF_BASE_HZ 8.175799F

extern const struct shm_format bank_format;

/* What conditions test and modulators read. Unless noted, each runs from 0 to 127. */
enum bank_source {
	SOURCE_CC = 0, /* plus the controller's number */
	SOURCE_BEND = 128, /* 64 is the centre */
	SOURCE_PRESSURE,
	SOURCE_BEND_RANGE, /* semitones */
	SOURCE_SWITCH, /* the last key switch, or -1 */
	SOURCE_PREVIOUS_KEY, /* or -1 */
	SOURCE_BPM,
	SOURCE_ONE,
	SOURCE_KEY_DOWN, /* plus the key: 0 or 1 */
	SOURCE_SHARED_COUNT = SOURCE_KEY_DOWN + BANK_KEYS,

	/* These belong to a note. */
	SOURCE_KEY = SOURCE_SHARED_COUNT,
	SOURCE_VELOCITY,
	SOURCE_KEY_PRESSURE,
	SOURCE_CHANNEL, /* 1..16 */
	SOURCE_HELD_SECONDS, /* for a release trigger */
	SOURCE_DICE, /* 0..1; the same for all regions of a note */
	SOURCE_NOISE, /* 0..1; another for each modulator */
	SOURCE_COUNT,
};

/* Times are seconds, levels 0..1, depths cents. */
struct bank_envelope {
	float delay;
	float start;
	float attack;
	float hold;
	float decay;
	float sustain;
	float release;
	float to_pitch;
	float to_cutoff;
};

struct bank_lfo {
	float delay;
	float fade;
	float hz;
	float to_pitch;
	float to_cutoff;
	float to_volume_db;
};

struct bank_band {
	float hz;
	float octaves;
	float gain_db;
};

/* Floats only: a modulator's target is an index into them. */
struct bank_values {
	float pitch_cents;
	float bend_cents;
	float bend_step_cents;
	float volume_db;
	float amplitude;
	float pan; /* -1..1, as are the next two */
	float width;
	float position;
	float cutoff_cents; /* above BANK_CUTOFF_BASE_HZ */
	float resonance_db; /* above a flat response */
	float delay_seconds;
	float sync_beats;
	float sync_offset_beats;
	float offset_frames;
	struct bank_envelope envelopes[BANK_ENVELOPES];
	struct bank_lfo lfos[BANK_LFOS];
	struct bank_band bands[BANK_BANDS];
};

#define BANK_TARGET(member) ((uint16_t)(offsetof(struct bank_values, member) / sizeof(float)))
#define BANK_TARGETS (sizeof(struct bank_values) / sizeof(float))

static inline float *bank_value(struct bank_values *values, size_t target)
{
	return (float *)values + target;
}

enum bank_operation {
	OPERATION_ADD,
	OPERATION_MULTIPLY,
	OPERATION_ADD_CENTS, /* multiplies by 2 for each 1200 */
	OPERATION_COUNT,
};

/* The curve that leaves a source as it is. Its table is not read. */
#define CURVE_RAW 0

/* Changes its target by amount * curve(source) * via_curve(via). */
struct bank_modulator {
	uint16_t source;
	uint16_t curve;
	uint16_t via;
	uint16_t via_curve;
	uint16_t target;
	uint16_t operation;
	float amount;
};

struct bank_curve {
	float points[BANK_CURVE_POINTS];
};

/* Holds if low <= source <= high. */
struct bank_condition {
	uint32_t source;
	float low;
	float high;
};

enum bank_trigger {
	TRIGGER_ATTACK,
	TRIGGER_FIRST, /* no other key is down */
	TRIGGER_LEGATO, /* another key is down */
	TRIGGER_RELEASE, /* waits for the sustain pedal */
	TRIGGER_KEY_UP,
	TRIGGER_CONTROLLER, /* `controller` moves, and the conditions then hold */
	TRIGGER_COUNT,
};

enum bank_loop {
	BANK_LOOP_NONE,
	BANK_LOOP_ONE_SHOT, /* plays to its end, whatever the key does */
	BANK_LOOP_ALWAYS,
	BANK_LOOP_WHILE_HELD,
	BANK_LOOP_COUNT,
};

enum bank_filter {
	BANK_FILTER_NONE,
	BANK_FILTER_LOW,
	BANK_FILTER_HIGH,
	BANK_FILTER_BAND,
	BANK_FILTER_NOTCH,
	BANK_FILTER_COUNT,
};

/* How an envelope's decay and release fall. */
enum bank_slope {
	SLOPE_EXPONENTIAL, /* the distance to its goal shrinks by 96 dB in the stage's time */
	SLOPE_DECIBELS, /* the level falls by 96 dB in that time, and stops at its goal */
	SLOPE_LINEAR, /* reaches its goal in that time */
	SLOPE_FULL_SCALE, /* falls by 1 in that time; its attack is convex */
	SLOPE_COUNT,
};

struct bank_span {
	uint32_t first;
	uint32_t count;
};

struct bank_region {
	uint32_t sample; /* 0 is the asset's second segment */
	uint32_t end; /* frames; ends are exclusive */
	uint32_t loop_start;
	uint32_t loop_end;
	uint32_t repeats; /* how often a one-shot starts again */
	uint32_t strip;
	struct bank_span conditions;
	struct bank_span modulators;
	int32_t group;
	int32_t off_by; /* a note of this group ends it; 0 for none */
	float off_seconds; /* in which it then fades; negative for its own release */
	uint16_t group_polyphony; /* 0 for no limit */
	uint16_t key_polyphony;
	uint8_t low_key;
	uint8_t high_key;
	int8_t key_shift; /* added to the key that its modulators see */
	uint8_t low_velocity;
	uint8_t high_velocity;
	uint8_t trigger;
	uint8_t controller;
	uint8_t counter; /* of notes, for round robin */
	uint8_t turns; /* it plays when the count modulo `turns` is `turn` */
	uint8_t turn;
	uint8_t loop;
	uint8_t filter;
	uint8_t poles; /* 1, 2, 4 or 6 */
	uint8_t slopes[BANK_ENVELOPES];
	uint8_t triangle_lfos; /* else sines */
	uint8_t previous_velocity; /* it takes the velocity of the note before */
	uint8_t spares_own_key; /* `off_by` applies only to notes of other keys */
	struct bank_values values;
};

/* Texts are offsets of UTF-8 strings; see bank_text(). */
struct bank_control {
	uint32_t name;
	float value;
};

struct bank_effect {
	uint32_t type; /* an enum mix_effect_type */
	uint32_t plugin; /* text */
	struct bank_span controls;
};

enum bank_strip_kind {
	STRIP_OUTPUT,
	STRIP_CHANNEL,
	STRIP_INSTRUMENT,
	STRIP_LAYER,
	STRIP_KIND_COUNT,
};

/* Every strip but an output comes after its parent. */
struct bank_strip {
	uint32_t kind;
	uint32_t parent; /* for an output, its pair from 0 */
	uint32_t path; /* text: what stands between "mix." and ".level" in an edit */
	uint32_t name; /* text */
	int32_t note; /* an instrument's */
	uint32_t knobs; /* a bit for each enum mix_knob that it has */
	float level;
	float pan;
	float semitones;
	struct bank_span effects;
};

struct bank_program {
	uint32_t name; /* text */
	uint32_t drums;
};

enum bank_table {
	BANK_REGIONS,
	BANK_CONDITIONS,
	BANK_MODULATORS,
	BANK_CURVES,
	BANK_STRIPS,
	BANK_EFFECTS,
	BANK_CONTROLS,
	BANK_PROGRAMS,
	BANK_TEXT,
	BANK_TABLE_COUNT,
};

struct bank_header {
	uint32_t program; /* the one whose regions these are */
	uint32_t sample_count;
	uint32_t is_preset; /* its file can take the mixer's settings */
	uint8_t switches[BANK_KEYS]; /* the keys that set SOURCE_SWITCH */
	float initial[SOURCE_SHARED_COUNT];
};

/* A checked view, valid while its memory is. */
struct bank {
	const struct bank_header *header;
	union {
		const void *tables[BANK_TABLE_COUNT];
		struct {
			const struct bank_region *regions;
			const struct bank_condition *conditions;
			const struct bank_modulator *modulators;
			const struct bank_curve *curves;
			const struct bank_strip *strips;
			const struct bank_effect *effects;
			const struct bank_control *controls;
			const struct bank_program *programs;
			const char *text;
		};
	};
	uint32_t counts[BANK_TABLE_COUNT];
};

size_t bank_item_size(enum bank_table table);

/* The bytes of a segment that holds these tables. */
GBytes *bank_serialize(const struct bank *bank);

/* Both return -EPROTO unless every index and number is sound. Frames are not checked against the
 * samples: whoever has those does that. `data` is aligned to 8 bytes. */
int bank_parse(const void *data, size_t size, struct bank *bank);
int bank_view(const struct shm_segment *segment, struct bank *bank);

static inline const char *bank_text(const struct bank *bank, uint32_t offset)
{
	return bank->text + offset;
}
