/* Internal to the surface: its objects. */
#pragma once

#include "tracking/surface.h"

/* In the order of their ids. */
#define FOR_EACH_MARKER(each, surface) \
	for (struct marker * (each) = markers_after(surface, -1); (each); \
	     (each) = markers_after(surface, (each)->object.id))

/* The marker with the next higher id, or NULL. */
struct marker *markers_after(const struct surface *surface, int32_t id);

/* Finds a marker, or makes one that is not present. NULL for a negative id, and at the limit. */
struct marker *markers_get(struct surface *surface, int32_t id);

/* Makes it rest at this pose. */
void marker_rest_at(struct marker *marker, struct pose pose);

/* Starts or ends the grace time of each marker that the stream owns. */
void markers_check_alive(struct surface *surface, struct stream *stream,
			 const struct tuio_frame *frame, int64_t now_ns);
void markers_see(struct surface *surface, struct stream *stream, const struct sighting *sighting,
		 int64_t now_ns);

/* Returns when the next grace time ends, or NEVER. */
int64_t markers_expire(struct surface *surface, int64_t now_ns);

/* A set of struct source, which the caller unrefs. */
GHashTable *markers_owning_sources(const struct surface *surface);

/* The source's objects stay where they are. */
void markers_disown(struct surface *surface, const struct source *source);
