/* The SFZ opcodes that are supported. A name is looked up without its underscores, and with "#" for
 * the number that ends it, so `loop_mode` is `loopmode` and `cutoff_cc74` is `cutoffcc#`. */
#pragma once

#include "loader/bank/sfz.h"

enum opcode_action {
	SET_VALUE, /* `index` is a target */
	SET_ROUTE, /* from `source`, or from the numbered controller, to that target */
	SET_ROUTE_CURVE,
	SET_NUMBER, /* `index` is an enum sfz_number */
	SET_KEY_NUMBER, /* the same; it may be a note's name */
	SET_CHOICE, /* the same; it is one of `choices` */
	SET_KEY,
	SET_LOW, /* of a range of `source`; `index` is its kind */
	SET_HIGH,
	SET_VELOCITY_POINT,
	SET_SAMPLE,
	SET_TITLE,
	SET_LAYER,
	SET_DEFAULT_PATH,
	SET_NOTE_OFFSET,
	SET_OCTAVE_OFFSET,
	SET_CONTROLLER,
	SET_CURVE_INDEX,
	SET_CURVE_POINT,
	SET_NOTHING, /* a label for another player's display */
	ACTION_COUNT,
};

struct opcode {
	const char *name;
	enum opcode_action action;
	int index;
	int source;
	double scale; /* 0 stands for 1 */
	const char *const *choices;
};

/* In the order of `fil_type`'s choices. */
struct sfz_filter {
	enum bank_filter type;
	uint8_t poles;
};

extern const struct sfz_filter sfz_filters[];
