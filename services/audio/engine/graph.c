/* Nothing is ever cut off. A connection that leaves the scene is closed, fades, and only then is
 * dropped; a tangible that leaves lives on until its last outgoing wire has gone. The wires into
 * it stay as they were, so that what it fades out with is whole. */
#include "audio/engine/graph.h"

#include <stdlib.h>

#include "audio/engine/prepared.h"

static struct vertex *add_vertex(struct graph *graph, const struct module *module, int32_t id)
{
	struct vertex *vertex = g_new0(struct vertex, 1);
	*vertex = (struct vertex){
		.wires = g_ptr_array_new(), .wanted = true, .fresh = true, .trace = -1};
	vertex->node = resident_alloc(sizeof(struct node) + module->state_size);
	vertex->node->state = vertex->node + 1;
	vertex->node->module = module;
	vertex->node->id = id;
	g_ptr_array_add(graph->vertices, vertex);
	if (id != NO_ID)
		g_hash_table_insert(graph->by_id, GINT_TO_POINTER(id), vertex);
	graph->rewired = true;
	return vertex;
}

void vertex_destroy(struct vertex *vertex)
{
	for (size_t i = 0; i < vertex->wires->len; i++)
		g_free(vertex->wires->pdata[i]);
	g_ptr_array_unref(vertex->wires);
	if (vertex->prepared)
		prepared_destroy(vertex->prepared);
	free(vertex->node);
	g_free(vertex);
}

void graph_init(struct graph *graph, const struct kernels *kernels, bool room_on_master)
{
	*graph = (struct graph){.vertices = g_ptr_array_new(),
				.by_id = g_hash_table_new(NULL, NULL),
				.room_on_master = room_on_master};
	add_vertex(graph, kernels->modules[TYPE_OUTPUT], OUTPUT_ID)->type = TYPE_OUTPUT;
	add_vertex(graph, kernels->coins, NO_ID);
	add_vertex(graph, kernels->room, NO_ID);
}

void graph_finish(struct graph *graph)
{
	for (size_t i = 0; i < graph->vertices->len; i++)
		vertex_destroy(graph_at(graph, i));
	g_ptr_array_unref(graph->vertices);
	g_hash_table_unref(graph->by_id);
}

static struct vertex *find_vertex(const struct graph *graph, int32_t id)
{
	return g_hash_table_lookup(graph->by_id, GINT_TO_POINTER(id));
}

static bool should_sound(const struct tangible *tangible, const struct module *const *modules)
{
	return !tangible->docked && tangible->id != OUTPUT_ID && tangible->type != TYPE_OUTPUT &&
	       modules[tangible->type];
}

static bool stands_for(const struct vertex *vertex, const struct scene *scene,
		       const struct tangible *tangible)
{
	return vertex->load_id == scene->load_id && vertex->type == tangible->type &&
	       (vertex->subtype == tangible->subtype || !vertex->node->module->renew_on_subtype);
}

static void follow_tangibles(struct graph *graph, const struct scene *scene,
			     const struct module *const *modules)
{
	for (size_t i = FIXTURE_COUNT; i < graph->vertices->len; i++)
		graph_at(graph, i)->tangible = NULL;
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		if (!should_sound(tangible, modules))
			continue;
		struct vertex *vertex = find_vertex(graph, tangible->id);
		if (!vertex || !stands_for(vertex, scene, tangible)) {
			vertex = add_vertex(graph, modules[tangible->type], tangible->id);
			vertex->type = tangible->type;
			vertex->subtype = tangible->subtype;
			vertex->load_id = scene->load_id;
		}
		vertex->tangible = tangible;
	}
	for (size_t i = FIXTURE_COUNT; i < graph->vertices->len; i++) {
		struct vertex *vertex = graph_at(graph, i);
		graph->rewired |= vertex->wanted != (vertex->tangible != NULL);
		vertex->wanted = vertex->tangible != NULL;
	}
}

static struct wire *find_or_add_wire(struct graph *graph, struct vertex *from, struct vertex *to)
{
	for (size_t i = 0; i < from->wires->len; i++) {
		struct wire *wire = from->wires->pdata[i];
		if (wire->to == to)
			return wire;
	}
	struct wire *wire = g_new0(struct wire, 1);
	wire->to = to;
	wire->kind = catalog_type(from->type)->role == ROLE_CONTROLLER ? CONNECTION_CONTROL
								       : CONNECTION_AUDIO;
	g_ptr_array_add(from->wires, wire);
	return wire;
}

static void set_open(struct graph *graph, struct wire *wire, bool open)
{
	if (open == wire->open)
		return;
	wire->open = open;
	graph->rewired = true;
}

static void want_wire(struct graph *graph, struct vertex *from, struct vertex *to, bool open)
{
	struct vertex *room = graph_at(graph, FIXTURE_ROOM);
	if (graph->room_on_master && to->type == TYPE_OUTPUT && from != room)
		to = room;
	struct wire *wire = find_or_add_wire(graph, from, to);
	wire->wanted = true;
	set_open(graph, wire, open);
	/* Nothing needs a fade in the very first block, nor does what drives a node that is new:
	 * that node's own output fades in. */
	bool drives = wire->kind == CONNECTION_CONTROL || to->type == TYPE_CASCADE;
	if (wire->open && (graph_at(graph, FIXTURE_MASTER)->fresh || (to->fresh && drives)))
		wire->fader.position = 1;
}

static void follow_connection(struct graph *graph, const struct connection *connection)
{
	struct vertex *from = find_vertex(graph, connection->from);
	struct vertex *to = find_vertex(graph, connection->to);
	if (!from || !to || !from->wanted || !to->wanted || connection->from == OUTPUT_ID)
		return;
	want_wire(graph, from, to, !connection->muted);
	if (from->type == TYPE_SEQUENCER && to->type == TYPE_CASCADE)
		want_wire(graph, from, graph_at(graph, FIXTURE_COINS), !connection->muted);
}

/* The coins sound through every Cascade on the table, or else straight into the master. */
static void follow_cascades(struct graph *graph)
{
	struct vertex *master = graph_at(graph, FIXTURE_MASTER);
	struct vertex *coins = graph_at(graph, FIXTURE_COINS);
	struct vertex *room = graph_at(graph, FIXTURE_ROOM);
	struct vertex *source = graph->room_on_master ? coins : room;
	if (graph->room_on_master)
		want_wire(graph, room, master, true);
	else
		want_wire(graph, coins, room, true);
	bool carried = false;
	for (size_t i = FIXTURE_COUNT; i < graph->vertices->len; i++) {
		struct vertex *vertex = graph_at(graph, i);
		if (vertex->wanted && vertex->type == TYPE_CASCADE) {
			want_wire(graph, source, vertex, true);
			carried = true;
		}
	}
	if (!carried)
		want_wire(graph, source, master, true);
}

void graph_follow(struct graph *graph, const struct scene *scene,
		  const struct module *const *modules)
{
	follow_tangibles(graph, scene, modules);
	for (size_t i = 0; i < graph->vertices->len; i++) {
		GPtrArray *wires = graph_at(graph, i)->wires;
		for (size_t w = 0; w < wires->len; w++)
			((struct wire *)wires->pdata[w])->wanted = false;
	}
	for (size_t i = 0; i < scene->connections->len; i++)
		follow_connection(graph, scene_connection(scene, i));
	follow_cascades(graph);
	for (size_t i = 0; i < graph->vertices->len; i++) {
		GPtrArray *wires = graph_at(graph, i)->wires;
		for (size_t w = 0; w < wires->len; w++) {
			struct wire *wire = wires->pdata[w];
			if (!wire->wanted && wire->to->wanted)
				set_open(graph, wire, false);
		}
	}
}

static bool reaches(struct vertex *from, const struct vertex *to, uint64_t visit)
{
	if (from == to)
		return true;
	if (from->visit == visit)
		return false;
	from->visit = visit;
	for (size_t i = 0; i < from->wires->len; i++) {
		struct wire *wire = from->wires->pdata[i];
		if (wire->admitted && reaches(wire->to, to, visit))
			return true;
	}
	return false;
}

static bool is_dead(const struct vertex *vertex)
{
	return !vertex->wanted && vertex->wires->len == 0;
}

static void drop_faded_wires(struct graph *graph, struct vertex *vertex, GPtrArray *dead_wires)
{
	if (vertex->visit == graph->visit)
		return;
	vertex->visit = graph->visit;
	for (guint i = vertex->wires->len; i-- > 0;) {
		struct wire *wire = vertex->wires->pdata[i];
		if (wire->wanted)
			continue;
		if (wire->admitted)
			drop_faded_wires(graph, wire->to, dead_wires);
		if (!wire->admitted || is_dead(wire->to) ||
		    (!wire->open && atomic_load(&wire->fader.silent))) {
			g_ptr_array_add(dead_wires, g_ptr_array_remove_index(vertex->wires, i));
			graph->rewired = true;
		}
	}
}

static void drop_dead_vertices(struct graph *graph, GPtrArray *dead_vertices)
{
	int kept = 0;
	for (size_t i = 0; i < graph->vertices->len; i++) {
		struct vertex *vertex = graph_at(graph, i);
		if (!is_dead(vertex)) {
			graph->vertices->pdata[kept++] = vertex;
			continue;
		}
		if (find_vertex(graph, vertex->node->id) == vertex)
			g_hash_table_remove(graph->by_id, GINT_TO_POINTER(vertex->node->id));
		g_ptr_array_add(dead_vertices, vertex);
		graph->rewired = true;
	}
	g_ptr_array_set_size(graph->vertices, kept);
}

bool graph_settle(struct graph *graph, GPtrArray *dead_vertices, GPtrArray *dead_wires)
{
	graph->visit++;
	for (size_t i = 0; i < graph->vertices->len; i++)
		drop_faded_wires(graph, graph_at(graph, i), dead_wires);
	drop_dead_vertices(graph, dead_vertices);
	bool unsettled = false;
	for (size_t i = 0; i < graph->vertices->len; i++) {
		struct vertex *vertex = graph_at(graph, i);
		for (size_t w = 0; w < vertex->wires->len; w++) {
			struct wire *wire = vertex->wires->pdata[w];
			if (!wire->admitted && !reaches(wire->to, vertex, ++graph->visit)) {
				wire->admitted = true;
				graph->rewired = true;
			}
			unsettled |= !wire->wanted || !wire->admitted;
		}
	}
	return unsettled;
}
