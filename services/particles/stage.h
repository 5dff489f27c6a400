/* The field in real time: steps it while anything moves, and sends out its hits, its /state and its
 * picture. It runs on the actor's thread. */
#pragma once

#include "ipc/actor.h"
#include "ipc/particles_codec.h"
#include "particles/field.h"
#include "particles/gauge.h"
#include "particles/osc_target.h"

struct stage {
	struct actor *actor;
	struct field field;
	struct pushers pushers;
	struct gauge gauge;
	struct particles_picture picture;
	struct osc_target *target;
	int64_t hits;
	bool awake;
	guint timer;
	int64_t stepped_ns; /* the time that the field has reached */
	int64_t picture_due_ns;
};

void stage_init(struct stage *stage, struct actor *actor);

/* Publishes an empty picture last. */
void stage_finish(struct stage *stage);

/* pushers_see(), and whatever follows from it. */
void stage_see(struct stage *stage, enum pusher_kind kind, const GArray *sightings);

void stage_pack_picture(struct stage *stage, struct pack *pack);
void stage_publish_picture(struct stage *stage);
