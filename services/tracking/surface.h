/* What lies on the real table, by the word of every tracker together. It does no I/O and reads no
 * clock. surface.c keeps the sources, markers.c the objects and fingers.c the fingers. */
#pragma once

#include "ipc/tracking_codec.h"
#include "tracking/source.h"
#include "tracking/steady.h"

#define SURFACE_MAX_SOURCES 64
#define SURFACE_MAX_MARKERS 4096
#define SURFACE_MAX_FINGERS 256
#define FINGER_SILENCE_NS (10 * NS_PER_SECOND)
#define NEVER INT64_MAX

/* A fiducial that has been seen. */
struct marker {
	struct tracked_object object; /* as it is published */
	struct steady_place place;
	struct steady_angle angle;
	struct stream *owner; /* the last to report it; NULL if none can speak for it any more */
	int32_t session;
	int64_t dock_ns; /* when its grace time ends; NEVER while it is seen */
	/* A second copy of the fiducial in the owner's sight, which takes over if this one goes. */
	bool has_twin;
	struct sighting twin;
};

struct finger {
	struct tracked_finger shown;
	struct stream *owner;
	int32_t session;
};

struct surface {
	struct calibration calibration;
	GArray *fiducials;
	int64_t grace_ns;
	double deadband_degrees;
	double deadband_distance;

	GPtrArray *sources;
	GTree *markers; /* by fiducial id */
	GArray *fingers;
	int64_t run;
	int64_t serial; /* of the next frame, which takes what changes now */
	int64_t swept_serial; /* the frame for which room was last sought */
	int64_t last_finger_id;
	bool changed; /* since surface_take_frame() */
	bool owners_changed; /* the caller clears it */
	int64_t overflows; /* sightings that found no room */
};

/* On success the caller calls surface_finish(). */
bool surface_init(struct surface *surface, const struct settings *settings, int64_t now_ns,
		  GError **error);
void surface_finish(struct surface *surface);

/* Finds or makes a source. At the limit, the one that will be missed least makes room. */
struct source *surface_source(struct surface *surface, const char *name, const char *address);

/* Takes a frame that source_admit() has not found late. */
void surface_apply(struct surface *surface, struct source *source, const struct tuio_frame *frame,
		   enum frame_order order, int64_t now_ns);

/* Docks and lifts what is due. Returns when to call it again, or NEVER. */
int64_t surface_expire(struct surface *surface, int64_t now_ns);

/* Replaces the contents of an initialised frame with the present state. */
void surface_take_frame(struct surface *surface, struct tracking_frame *frame);

/* Where a sighting lies on the table. */
struct pose surface_locate(const struct surface *surface, const struct sighting *sighting);
