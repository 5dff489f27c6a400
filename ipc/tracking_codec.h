/* What the trackers see, as state: every frame lists every fiducial that this run of the tracking
 * service has known, present or gone, and every finger. A lost frame therefore loses nothing. */
#pragma once

#include "ipc/pack.h"
#include "ipc/unpack.h"
#include "model/catalog.h"

struct tracked_object {
	int32_t id;
	enum tangible_type type; /* to make if the patch lacks this id; TYPE_UNKNOWN for none */
	bool present;
	double x; /* in table units, calibrated */
	double y;
	double angle; /* degrees */
	int64_t serial; /* of the frame in which it last changed */
	int64_t arrival; /* the serial of the frame in which it was last put down */
};

struct tracked_finger {
	int64_t id; /* unique within a run of the service */
	double x;
	double y;
};

struct tracking_frame {
	int64_t serial; /* rises from 1 within a run of the service */
	GArray *objects; /* of struct tracked_object */
	GArray *fingers; /* of struct tracked_finger */
};

void tracking_frame_init(struct tracking_frame *frame);
void tracking_frame_finish(struct tracking_frame *frame);
void tracking_frame_pack(struct pack *pack, const struct tracking_frame *frame);

/* Replaces the contents of an initialised frame. */
void tracking_frame_unpack(struct tracking_frame *frame, const msgpack_object *map);
