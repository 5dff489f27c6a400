/* Internal to the surface: its fingers. They get no grace time and no dead band, so that a tap ends
 * at once and a drag is exact. */
#pragma once

#include "tracking/surface.h"

void fingers_check_alive(struct surface *surface, const struct stream *stream,
			 const struct tuio_frame *frame);
void fingers_see(struct surface *surface, struct stream *stream, const struct sighting *sighting);
void fingers_lift(struct surface *surface, const struct source *source);

/* Lifts the fingers of silent trackers. Returns when the next would be, or NEVER. */
int64_t fingers_expire(struct surface *surface, int64_t now_ns);
