/* A bundle of PipeWire links from one node's ports to another's. They last as long as we do. */
#pragma once

#include <glib.h>
#include <pipewire/pipewire.h>

struct links;

struct links *links_create(struct pw_core *core, void (*on_change)(void *data), void *data);
void links_destroy(struct links *links);

/* Makes the bundle join these ports in order, and nothing else. A lone port on either side is
 * joined to the other side's first two. A link that has failed or been cut is made again. */
void links_join(struct links *links, const GArray *outputs, const GArray *inputs);

/* Whether there are links, and the daemon has made them all. */
bool links_are_up(const struct links *links);
