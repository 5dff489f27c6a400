/* The fingers and objects that may push particles. Their positions come in jumps, at any pace; each
 * is followed smoothly, which gives it a velocity. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#include "particles/place.h"

#define MAX_PUSHES 64

enum pusher_kind {
	PUSHER_FINGER, /* from a tracker */
	PUSHER_POINTER, /* the mouse, or a finger on a touch screen */
	PUSHER_OBJECT, /* pushes only while it moves */
	PUSHER_KIND_COUNT,
};

struct sighting {
	int64_t id;
	struct place on_table;
};

/* One pusher at one moment, in the field's units. */
struct push {
	struct place at;
	struct place velocity; /* a second */
	double pressure; /* 0..1: how hard it drives particles out from under it */
};

struct pushers {
	GHashTable *by_id[PUSHER_KIND_COUNT];
};

void pushers_init(struct pushers *pushers);
void pushers_finish(struct pushers *pushers);

/* Replaces all of one kind with an array of struct sighting; NULL for none. */
void pushers_see(struct pushers *pushers, enum pusher_kind kind, const GArray *sightings);

/* Moves them on, and returns how many push. */
size_t pushers_step(struct pushers *pushers, double seconds, struct push pushes[MAX_PUSHES]);
