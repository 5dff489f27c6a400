/* What the PipeWire graph holds: its nodes, their audio ports, and the default sink and source. */
#pragma once

#include <glib.h>
#include <pipewire/pipewire.h>

struct registry;

struct graph_node {
	uint32_t id;
	char *name;
	char *description;
	char *media_class;
	bool is_device; /* a sound card, not a virtual node */
};

struct registry *registry_create(struct pw_core *core, void (*on_change)(void *data), void *data);
void registry_destroy(struct registry *registry);

/* The node with this name or description. With an empty `name`: the default sink, else the first
 * sink; or the same among sources. `direction` is that of the ports it must have. NULL if none. */
const struct graph_node *registry_choose(const struct registry *registry,
					 enum pw_direction direction, const char *name);

/* The ids, as uint32_t, of a node's audio ports in order. The caller frees the array. */
GArray *registry_ports(const struct registry *registry, uint32_t node_id,
		       enum pw_direction direction);

/* Appends the two ends of a link from each MIDI source to a node's MIDI port. The sources are those
 * whose names hold one of `names`; if there are no names, all that are hardware. */
void registry_midi_links(const struct registry *registry, uint32_t node_id, char *const *names,
			 GArray *outputs, GArray *inputs);
