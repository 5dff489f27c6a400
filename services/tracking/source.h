/* A tracker: its identity, and the order of its frames. */
#pragma once

#include "tracking/assembler.h"

/* One profile of one source. Session ids and frame numbers mean something only within it. */
struct stream {
	struct source *source;
	enum profile profile;
	bool counting;
	int32_t number; /* of its latest frame */
	int64_t heard_ns;
};

struct source {
	char *name; /* NULL for one known by its address alone */
	char *address;
	int64_t heard_ns;
	struct stream streams[PROFILE_COUNT];
};

enum frame_order {
	FRAME_NEXT, /* or a repeat */
	FRAME_CONTINUED, /* a further part of the latest frame */
	FRAME_LATE,
	FRAME_RESTARTED,
};

struct source *source_create(const char *name, const char *address);
void source_destroy(struct source *source);

/* The source among `sources` that a frame with this name (or NULL) and address is from, or NULL. */
struct source *source_find(const GPtrArray *sources, const char *name, const char *address);

/* Places a frame in its stream and, unless it is late, makes it the latest. */
enum frame_order source_admit(struct source *source, const struct tuio_frame *frame,
			      int64_t now_ns);
