/* The messages of TUIO 1.1 and 2.0, read into one form. */
#pragma once

#include <stdint.h>

#include "model/calibration.h"
#include "tracking/osc.h"

#define TUIO_MAX_NAME_BYTES 256

/* Each has its own frames and its own list of living sessions. */
enum profile {
	PROFILE_OBJECTS, /* /tuio/2Dobj */
	PROFILE_CURSORS, /* /tuio/2Dcur */
	PROFILE_TUIO2, /* tokens and pointers together */
	PROFILE_COUNT,
};

enum tuio_kind {
	TUIO_FOREIGN, /* not TUIO, or a part of it that a table has no use for */
	TUIO_SOURCE,
	TUIO_ALIVE,
	TUIO_SET,
	TUIO_FSEQ,
	TUIO_FRM,
	TUIO_ALV,
};

/* An object or a finger, as one `set`, `tok` or `ptr` gives it. */
struct sighting {
	int32_t session;
	bool is_finger;
	int32_t fiducial;
	struct pose pose; /* in the tracker's picture, -1..1 */
};

/* It points into the OSC message that it was read from. */
struct tuio_message {
	enum tuio_kind kind;
	enum profile profile;
	const char *name; /* of the source; may be NULL */
	int32_t frame_number;
	struct sighting sighting;
	const struct osc_message *osc;
	int first_arg;
};

/* False if it is malformed. Arguments beyond those that a table needs are never looked at. */
bool tuio_read(struct tuio_message *message, const struct osc_message *osc, GError **error);

/* The sessions that a TUIO_ALIVE or TUIO_ALV lists, as a set that the caller unrefs. */
GHashTable *tuio_living_sessions(const struct tuio_message *message);
