/* What the surface must not forget over a restart of this service. A tracker names the fiducial of
 * a session only when it moves, so without this an object at rest could never be docked again. */
#pragma once

#include "tracking/surface.h"

void memory_pack(struct pack *pack, const struct surface *surface);

/* Fills a new surface. False, with nothing changed, for bytes that are not of this version. */
bool memory_restore(struct surface *surface, const void *data, size_t size, int64_t now_ns);
