/* The control thread's picture of what sounds: the scene's tangibles and connections, plus those
 * that have left it and are still fading out. */
#pragma once

#include "audio/engine/kernels.h"

/* The vertices that every graph starts with and keeps, at these indices. The coins and the room
 * stand for no tangible: their type is TYPE_UNKNOWN. */
enum fixture {
	FIXTURE_MASTER,
	FIXTURE_COINS,
	FIXTURE_ROOM,
	FIXTURE_COUNT,
};

struct vertex {
	struct node *node;
	struct prepared *prepared; /* NULL until first prepared */
	GPtrArray *wires; /* outgoing */
	const struct tangible
		*tangible; /* found by graph_follow(); valid until the scene changes */
	enum tangible_type type;
	int subtype;
	uint64_t load_id;
	uint64_t stamp; /* of the tangible when it was last prepared */
	bool wanted; /* else it is fading out */
	bool fresh; /* it has not been scheduled yet */
	bool sequenced;
	int trace; /* its index in the telemetry, or -1 */
	int height; /* the longest way from here to the end of a chain */
	uint64_t visit;
};

struct wire {
	struct vertex *to;
	enum connection_kind kind;
	bool wanted;
	bool open;
	bool admitted; /* false while it would close a cycle with wires that are fading out */
	struct fader fader;
};

struct graph {
	GPtrArray *vertices; /* in order of creation; the fixtures first */
	GHashTable *by_id; /* the newest vertex of each id */
	uint64_t visit;
	bool rewired; /* the schedule is out of date */
	bool room_on_master; /* all sound passes through the room, not the coins alone */
};

void graph_init(struct graph *graph, const struct kernels *kernels, bool room_on_master);
void graph_finish(struct graph *graph);

static inline struct vertex *graph_at(const struct graph *graph, size_t index)
{
	return g_ptr_array_index(graph->vertices, index);
}

/* Makes the scene's tangibles and connections the wanted ones. */
void graph_follow(struct graph *graph, const struct scene *scene,
		  const struct module *const *modules);

/* Drops what has faded out, adding it to the two arrays, since the audio thread still uses it; and
 * admits the wires that this makes room for. Returns whether anything is still fading or waiting.
 */
bool graph_settle(struct graph *graph, GPtrArray *dead_vertices, GPtrArray *dead_wires);

void vertex_destroy(struct vertex *vertex);

/* Orders the graph for the audio thread. */
struct schedule *schedule_create(struct graph *graph);
void schedule_destroy(struct schedule *schedule);
