/* One object of a patch, on the table or in the dock. Values are in the patch file's units and
 * always within the catalog's ranges. */
#pragma once

#include <glib.h>
#include <stdint.h>

#include "model/catalog.h"

#define OUTPUT_ID (-1)
#define NO_ID INT32_MIN
#define MAX_HARDLINKS 16
#define MAX_COORDINATE 1000.0

/* The radius of an object's body, in table units; two objects touch at twice this. */
#define TANGIBLE_RADIUS 0.06

struct hardlink {
	int32_t to;
	bool muted;
};

/* What the scene's writer remembers of an object's handling. It is not part of a patch. */
struct handling {
	double settled_x; /* the position that decides connections, lagging by the hysteresis */
	double settled_y;
	double turn_residue; /* turning that has not yet reached the next detent, in detents */
	double tracked_angle; /* where a tracker last saw it, or where it was put down */
	int32_t touching;
};

struct tangible {
	int32_t id;
	enum tangible_type type;
	char *unknown_type; /* the file's name for a TYPE_UNKNOWN, else NULL */
	int subtype;
	double x;
	double y;
	double angle; /* degrees, clockwise */
	uint32_t color; /* RRGGBBAA */
	bool docked;
	bool muted;
	int point;
	int line; /* in the patch file; 0 for an object made since */
	double params[MAX_PARAMS];
	char *filename; /* NULL for a type without one */
	struct envelope envelope;
	union { /* catalog_type(type)->part->count of them */
		void *parts;
		struct sequence *sequences;
		struct loop_slot *slots;
		struct tone *tones;
		struct instrument *instruments;
	};
	struct hardlink hardlinks[MAX_HARDLINKS];
	int hardlink_count;
	uint64_t stamp; /* the scene's stamp when this object last changed */
	struct handling handling;
};

/* A docked tangible with the catalog's initial values. */
struct tangible *tangible_create(enum tangible_type type, int32_t id);
struct tangible *tangible_clone(const struct tangible *tangible);
void tangible_destroy(struct tangible *tangible);

const struct type_spec *tangible_spec(const struct tangible *tangible);
const struct subtype_spec *tangible_subtype(const struct tangible *tangible);
const char *tangible_type_name(const struct tangible *tangible);
void *tangible_part(const struct tangible *tangible, int index);

/* The index of its hardlink to `to`, or -1. */
int tangible_find_hardlink(const struct tangible *tangible, int32_t to);

/* The slot or preset that a Loop, Sequencer or Tonalizer plays. */
int tangible_current_part(const struct tangible *tangible);
