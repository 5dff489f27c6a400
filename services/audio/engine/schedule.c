/* Nodes run by falling height, so that like stages of parallel chains fall into one batch. */
#include <stdlib.h>

#include "audio/engine/graph.h"
#include "audio/engine/prepared.h"

static int measure_height(struct vertex *vertex, uint64_t visit)
{
	if (vertex->visit == visit)
		return vertex->height;
	vertex->visit = visit;
	vertex->height = vertex->type != TYPE_OUTPUT;
	for (size_t i = 0; i < vertex->wires->len; i++) {
		struct wire *wire = vertex->wires->pdata[i];
		int through = wire->admitted ? 1 + measure_height(wire->to, visit) : 0;
		vertex->height = MAX(vertex->height, through);
	}
	return vertex->height;
}

static int compare_for_running(const void *first, const void *second)
{
	const struct vertex *a = *(struct vertex *const *)first;
	const struct vertex *b = *(struct vertex *const *)second;
	return a->height != b->height ? b->height - a->height : (int)a->type - (int)b->type;
}

static int compare_ids(const void *first, const void *second)
{
	int32_t a = (*(struct node *const *)first)->id;
	int32_t b = (*(struct node *const *)second)->id;
	return (a > b) - (a < b);
}

/* Events and the display can find it. */
static bool has_id(const struct vertex *vertex)
{
	return vertex->wanted && vertex->node->id != NO_ID;
}

static void list_nodes(struct schedule *schedule, const GPtrArray *order)
{
	schedule->node_count = order->len;
	schedule->nodes = resident_alloc(order->len * sizeof(void *));
	schedule->by_id = resident_alloc(order->len * sizeof(void *));
	schedule->batches = resident_alloc(order->len * sizeof(struct batch));
	for (uint32_t i = 0; i < order->len; i++) {
		struct vertex *vertex = order->pdata[i];
		schedule->nodes[i] = vertex->node;
		if (has_id(vertex))
			schedule->by_id[schedule->id_count++] = vertex->node;
		if (i == 0 || compare_for_running(&order->pdata[i - 1], &order->pdata[i]) != 0)
			schedule->batches[schedule->batch_count++] =
				(struct batch){vertex->node->module, i, 0};
		schedule->batches[schedule->batch_count - 1].count++;
		vertex->fresh = false;
	}
	qsort(schedule->by_id, schedule->id_count, sizeof(void *), compare_ids);
}

/* Counts the wires of one kind into their inlets, and fills in the feeds once there are any. */
static void add_feeds(const GPtrArray *order, GHashTable *inlets, enum connection_kind kind)
{
	for (size_t i = 0; i < order->len; i++) {
		const struct vertex *from = order->pdata[i];
		for (size_t w = 0; w < from->wires->len; w++) {
			struct wire *wire = from->wires->pdata[w];
			if (!wire->admitted || wire->kind != kind)
				continue;
			struct inlet *inlet = g_hash_table_lookup(inlets, wire->to);
			if (inlet->feeds)
				inlet->feeds[inlet->audio_count + inlet->control_count] =
					(struct feed){from->node, &wire->fader, wire->open};
			inlet->audio_count += kind == CONNECTION_AUDIO;
			inlet->control_count += kind == CONNECTION_CONTROL;
		}
	}
}

static void list_feeds(struct schedule *schedule, const GPtrArray *order)
{
	g_autoptr(GHashTable) inlets = g_hash_table_new(NULL, NULL);
	schedule->inlets = resident_alloc(order->len * sizeof(struct inlet));
	size_t wire_count = 0;
	for (size_t i = 0; i < order->len; i++) {
		g_hash_table_insert(inlets, order->pdata[i], &schedule->inlets[i]);
		wire_count += ((struct vertex *)order->pdata[i])->wires->len;
	}
	add_feeds(order, inlets, CONNECTION_AUDIO);
	add_feeds(order, inlets, CONNECTION_CONTROL);
	struct feed *next = schedule->feeds = resident_alloc(wire_count * sizeof(struct feed));
	for (size_t i = 0; i < order->len; i++) {
		uint32_t count =
			schedule->inlets[i].audio_count + schedule->inlets[i].control_count;
		schedule->inlets[i] = (struct inlet){.feeds = next};
		next += count;
	}
	add_feeds(order, inlets, CONNECTION_AUDIO);
	add_feeds(order, inlets, CONNECTION_CONTROL);
}

/* A node keeps its trace for as long as it is wanted. */
static void assign_traces(struct schedule *schedule, const struct graph *graph)
{
	for (size_t i = 0; i < graph->vertices->len; i++) {
		struct vertex *vertex = graph_at(graph, i);
		if (!vertex->wanted)
			vertex->trace = -1;
		if (vertex->trace >= 0)
			schedule->traced[vertex->trace] = vertex->node;
	}
	int vacant = 0;
	for (size_t i = 0; i < graph->vertices->len; i++) {
		struct vertex *vertex = graph_at(graph, i);
		while (vacant < TELEMETRY_TRACES && schedule->traced[vacant])
			vacant++;
		if (has_id(vertex) && vertex->trace < 0 && vacant < TELEMETRY_TRACES) {
			vertex->trace = vacant;
			schedule->traced[vacant] = vertex->node;
		}
	}
}

struct schedule *schedule_create(struct graph *graph)
{
	g_autoptr(GPtrArray) order = g_ptr_array_copy(graph->vertices, NULL, NULL);
	graph->visit++;
	for (size_t i = 0; i < order->len; i++)
		measure_height(order->pdata[i], graph->visit);
	g_ptr_array_sort(order, compare_for_running);
	struct schedule *schedule = resident_alloc(sizeof(*schedule));
	schedule->coins = graph_at(graph, FIXTURE_COINS)->node;
	schedule->room = graph_at(graph, FIXTURE_ROOM)->node;
	list_nodes(schedule, order);
	list_feeds(schedule, order);
	assign_traces(schedule, graph);
	graph->rewired = false;
	return schedule;
}

void schedule_destroy(struct schedule *schedule)
{
	if (!schedule)
		return;
	free(schedule->feeds);
	free(schedule->inlets);
	free(schedule->batches);
	free(schedule->by_id);
	free(schedule->nodes);
	free(schedule);
}
