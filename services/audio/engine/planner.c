#include "audio/engine/planner.h"

#include <stdlib.h>

#include "audio/engine/graph.h"
#include "audio/engine/prepared.h"

struct retired {
	struct prepared *prepared;
	int64_t free_frame; /* INT64_MAX until the plan that replaces it has come back */
};

struct planner {
	struct engine_config config;
	const struct kernels *kernels;
	struct graph graph;
	bool unsettled;

	/* What the settings were last made from. */
	bool started;
	uint64_t load_id;
	uint64_t scene_stamp;
	uint64_t asset_generation;
	struct globals globals;

	/* The last plan, and what it made obsolete. */
	struct plan *plan;
	struct schedule *schedule;
	struct schedule *old_schedule;
	GPtrArray *dead_vertices;
	GPtrArray *dead_wires;
	GArray *retired; /* oldest first */
};

static void free_vertex(void *vertex)
{
	vertex_destroy(vertex);
}

struct planner *planner_create(const struct engine_config *config, const struct kernels *kernels)
{
	struct planner *planner = g_new0(struct planner, 1);
	planner->config = *config;
	planner->kernels = kernels;
	planner->dead_vertices = g_ptr_array_new_with_free_func(free_vertex);
	planner->dead_wires = g_ptr_array_new_with_free_func(g_free);
	planner->retired = g_array_new(false, false, sizeof(struct retired));
	graph_init(&planner->graph, kernels, config->cascade.state_on_master);
	return planner;
}

static void collect(struct planner *planner, int64_t frame)
{
	g_clear_pointer(&planner->plan, free);
	g_clear_pointer(&planner->old_schedule, schedule_destroy);
	g_ptr_array_set_size(planner->dead_vertices, 0);
	g_ptr_array_set_size(planner->dead_wires, 0);
	guint expired = 0;
	for (size_t i = 0; i < planner->retired->len; i++) {
		struct retired *retired = &g_array_index(planner->retired, struct retired, i);
		if (retired->free_frame <= frame) {
			prepared_destroy(retired->prepared);
			expired++;
		} else if (retired->free_frame == INT64_MAX) {
			retired->free_frame =
				frame + (int64_t)(SETTINGS_GRACE_SECONDS * planner->config.rate);
		}
	}
	g_array_remove_range(planner->retired, 0, expired);
}

void planner_destroy(struct planner *planner)
{
	collect(planner, INT64_MAX);
	schedule_destroy(planner->schedule);
	graph_finish(&planner->graph);
	g_array_unref(planner->retired);
	g_ptr_array_unref(planner->dead_wires);
	g_ptr_array_unref(planner->dead_vertices);
	g_free(planner);
}

static struct globals globals_of(const struct scene *scene)
{
	return (struct globals){
		.bpm = scene_global_param(scene, TYPE_TEMPO, TEMPO_TEMPO),
		.meter = scene_global_param(scene, TYPE_TEMPO, TEMPO_METER),
		.swing = scene_global_param(scene, TYPE_TEMPO, TEMPO_SWING),
		.scale = mapping_scale(scene_global(scene, TYPE_TONALIZER)),
	};
}

static bool same_globals(const struct globals *a, const struct globals *b)
{
	return a->bpm == b->bpm && a->meter == b->meter && a->swing == b->swing &&
	       a->scale == b->scale;
}

static GHashTable *find_sequenced(const struct graph *graph)
{
	GHashTable *sequenced = g_hash_table_new(NULL, NULL);
	for (size_t i = 0; i < graph->vertices->len; i++) {
		const struct vertex *vertex = graph_at(graph, i);
		for (size_t w = 0; vertex->type == TYPE_SEQUENCER && w < vertex->wires->len; w++) {
			const struct wire *wire = vertex->wires->pdata[w];
			if (wire->wanted && wire->open)
				g_hash_table_add(sequenced, wire->to);
		}
	}
	return sequenced;
}

static void prepare_vertex(struct planner *planner, struct vertex *vertex,
			   struct preparation *preparation, GArray *changes)
{
	struct prepared *prepared =
		prepared_create(vertex->node->module, preparation, vertex->prepared);
	if (!prepared)
		return;
	struct retired retired = {vertex->prepared, INT64_MAX};
	if (retired.prepared)
		g_array_append_val(planner->retired, retired);
	vertex->prepared = prepared;
	struct change change = {vertex->node, prepared_settings(prepared)};
	g_array_append_val(changes, change);
}

static const struct tangible *fixture_tangible(const struct scene *scene, enum fixture fixture)
{
	if (fixture == FIXTURE_MASTER)
		return scene_global(scene, TYPE_VOLUME);
	return fixture == FIXTURE_COINS ? cascade_on_table(scene) : NULL;
}

static void follow(struct planner *planner, const struct scene *scene,
		   const struct engine_assets *assets, GArray *changes)
{
	struct preparation preparation = {
		.scene = scene,
		.globals = globals_of(scene),
		.rate = planner->config.rate,
		.channels = planner->config.channels,
		.cascade = planner->config.cascade,
		.loading = !planner->started || scene->load_id != planner->load_id,
		.plugins = planner->config.plugins,
		.assets = assets,
	};
	bool all = assets->generation != planner->asset_generation ||
		   !same_globals(&preparation.globals, &planner->globals);
	graph_follow(&planner->graph, scene, planner->kernels->modules);
	g_autoptr(GHashTable) sequenced = find_sequenced(&planner->graph);
	for (size_t i = 0; i < planner->graph.vertices->len; i++) {
		struct vertex *vertex = graph_at(&planner->graph, i);
		if (!vertex->wanted) {
			vertex->stamp = 0;
			continue;
		}
		bool fixture = i < FIXTURE_COUNT;
		preparation.tangible =
			fixture ? fixture_tangible(scene, (enum fixture)i) : vertex->tangible;
		preparation.sequenced = g_hash_table_contains(sequenced, vertex);
		if (!fixture && !all && vertex->stamp == preparation.tangible->stamp &&
		    vertex->sequenced == preparation.sequenced)
			continue;
		vertex->stamp = fixture ? 0 : preparation.tangible->stamp;
		vertex->sequenced = preparation.sequenced;
		prepare_vertex(planner, vertex, &preparation, changes);
	}
	planner->started = true;
	planner->load_id = scene->load_id;
	planner->scene_stamp = scene->stamp;
	planner->asset_generation = assets->generation;
	planner->globals = preparation.globals;
}

struct plan *planner_next(struct planner *planner, const struct scene *scene,
			  const struct engine_assets *assets, int64_t frame)
{
	collect(planner, frame);
	bool changed = !planner->started || scene->load_id != planner->load_id ||
		       scene->stamp != planner->scene_stamp ||
		       assets->generation != planner->asset_generation;
	if (!changed && !planner->unsettled)
		return NULL;
	double old_bpm = planner->globals.bpm;
	g_autoptr(GArray) changes = g_array_new(false, false, sizeof(struct change));
	if (changed)
		follow(planner, scene, assets, changes);
	planner->unsettled =
		graph_settle(&planner->graph, planner->dead_vertices, planner->dead_wires);
	if (!planner->graph.rewired && changes->len == 0 && old_bpm == planner->globals.bpm)
		return NULL;

	struct plan *plan = planner->plan =
		resident_alloc(sizeof(*plan) + changes->len * sizeof(struct change));
	plan->bpm = planner->globals.bpm;
	plan->change_count = changes->len;
	for (size_t i = 0; i < changes->len; i++)
		plan->changes[i] = g_array_index(changes, struct change, i);
	if (planner->graph.rewired) {
		planner->old_schedule = planner->schedule;
		plan->schedule = planner->schedule = schedule_create(&planner->graph);
	}
	return plan;
}

bool planner_busy(const struct planner *planner)
{
	return planner->plan || planner->unsettled || planner->retired->len > 0;
}
