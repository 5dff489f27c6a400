/* What the trackers see, as state: every frame lists every fiducial that this run of the tracking
 * service has known, present or gone, and every finger. A lost frame therefore loses nothing. */
#pragma once

#include "ipc/pack.h"
#include "ipc/settings.h"
#include "ipc/unpack.h"
#include "model/calibration.h"
#include "model/catalog.h"

/* How long after COMMAND_TRACKING_WATCH each packet is published on TOPIC_TRACKING_PACKET. */
#define TRACKING_WATCH_MS 3000

struct tracked_object {
	int32_t id;
	enum tangible_type type; /* to make if the patch lacks this id; TYPE_UNKNOWN for none */
	int subtype;
	bool present;
	double x; /* in table units, calibrated */
	double y;
	double angle; /* degrees */
	int64_t serial; /* of the frame in which it last changed */
	int64_t arrival; /* the serial of the frame in which it was last put down */
};

struct tracked_finger {
	int64_t id; /* never used twice */
	double x;
	double y;
};

struct tracking_frame {
	int64_t run; /* drawn at random; a restarted service that recalls the objects keeps it */
	int64_t serial; /* rises within a run */
	GArray *objects; /* of struct tracked_object */
	GArray *fingers; /* of struct tracked_finger */
};

/* The settings below `tracking.calibration`. */
struct calibration tracking_calibration(const struct settings *settings);

/* As keys of the open map. */
void tracked_object_pack(struct pack *pack, const struct tracked_object *object);
struct tracked_object tracked_object_unpack(const msgpack_object *map);

void tracking_frame_init(struct tracking_frame *frame);
void tracking_frame_finish(struct tracking_frame *frame);
void tracking_frame_pack(struct pack *pack, const struct tracking_frame *frame);

/* Replaces the contents of an initialised frame. */
void tracking_frame_unpack(struct tracking_frame *frame, const msgpack_object *map);
