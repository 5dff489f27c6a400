/* Between the parts of the SFZ reader. Opcodes are applied to a scope as they come; a header starts
 * from a copy of the scope above it, and a region's scope is then turned into regions. */
#pragma once

#include "loader/bank/region.h"

#define SFZ_ROUTES 96
#define SFZ_RANGES 48
#define SFZ_CURVES 256
#define SFZ_NO_CURVE (-1)

/* Opcodes that are plain numbers until the region is made. */
enum sfz_number {
	SFZ_LOKEY,
	SFZ_HIKEY,
	SFZ_LOVEL,
	SFZ_HIVEL,
	SFZ_KEYCENTER,
	SFZ_KEYTRACK,
	SFZ_TRANSPOSE,
	SFZ_BEND_UP,
	SFZ_BEND_DOWN,
	SFZ_CUTOFF,
	SFZ_FIL_KEYCENTER,
	SFZ_FIL_KEYTRACK,
	SFZ_AMP_KEYCENTER,
	SFZ_AMP_KEYTRACK,
	SFZ_AMP_VELTRACK,
	SFZ_PAN_KEYCENTER,
	SFZ_PAN_KEYTRACK,
	SFZ_GLOBAL_VOLUME,
	SFZ_MASTER_VOLUME,
	SFZ_GROUP_VOLUME,
	SFZ_END,
	SFZ_COUNT,
	SFZ_LOOP_START,
	SFZ_LOOP_END,
	SFZ_LOOP_MODE,
	SFZ_SEQ_LENGTH,
	SFZ_SEQ_POSITION,
	SFZ_SW_LOKEY,
	SFZ_SW_HIKEY,
	SFZ_SW_LAST,
	SFZ_SW_DOWN,
	SFZ_SW_UP,
	SFZ_SW_PREVIOUS,
	SFZ_SW_DEFAULT,
	SFZ_SW_VEL,
	SFZ_TRIGGER,
	SFZ_GROUP,
	SFZ_OFF_BY,
	SFZ_OFF_MODE,
	SFZ_OFF_TIME,
	SFZ_POLYPHONY,
	SFZ_NOTE_POLYPHONY,
	SFZ_FIL_TYPE,
	SFZ_KEY_CURVE,
	SFZ_VEL_CURVE,
	SFZ_CC_CURVE,
	SFZ_OUTPUT,
	SFZ_NUMBER_COUNT,
};

/* `pitch_keycenter=sample` */
#define SFZ_KEY_OF_SAMPLE 1000

struct sfz_route {
	uint16_t target;
	uint16_t source;
	int16_t curve;
	float amount;
};

/* A range of a source: a condition, a trigger or a crossfade. */
struct sfz_range {
	uint16_t source;
	uint16_t kind;
	float low;
	float high;
};

enum sfz_range_kind {
	SFZ_ONLY_WITHIN,
	SFZ_TRIGGER_WITHIN,
	SFZ_FADE_IN,
	SFZ_FADE_OUT,
};

struct sfz_scope {
	const char *sample; /* with the default path before it; these three belong to the draft */
	const char *title;
	const char *layer;
	struct bank_values values;
	double numbers[SFZ_NUMBER_COUNT]; /* NAN if not given */
	float velocity_points[BANK_CURVE_POINTS]; /* likewise */
	size_t route_count;
	struct sfz_route routes[SFZ_ROUTES];
	size_t range_count;
	struct sfz_range ranges[SFZ_RANGES];
};

/* What <control> and <curve> set, for the whole file. */
struct sfz_file {
	struct draft *draft;
	GHashTable *opcodes;
	const char *default_path;
	int note_offset;
	int octave_offset;
	int curve_index; /* of the <curve> being read */
	float curve_points[BANK_CURVE_POINTS]; /* NAN if not given */
	struct bank_curve *curves[SFZ_CURVES]; /* those that the file defines; owned */
	bool controllers_used[BANK_KEYS];
};

/* The table that sfz_apply() looks opcodes up in. */
GHashTable *sfz_opcodes_create(void);

void sfz_scope_init(struct sfz_scope *scope);

/* Warns of an opcode that is not supported, once, and of a value that makes no sense. */
void sfz_apply(struct sfz_file *file, struct sfz_scope *scope, const char *name, const char *value,
	       const char *place);

/* Joins the points that are given with straight lines. The ends default to 0 and 1. */
struct bank_curve sfz_join_points(const float *points);

/* A modulator's curve is this plus the file's number until sfz_finish_regions(), since a <curve>
 * may follow its use. */
#define SFZ_PENDING_CURVE 0xff00

bool sfz_add_regions(struct sfz_file *file, const struct sfz_scope *scope, const char *folder,
		     const char *place, GError **error);
void sfz_finish_regions(struct sfz_file *file);
