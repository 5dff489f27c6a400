/* A take may hold several runs, each with an engine of its own, as the table's audio process had:
 * a break ends one, and silence lasts until the next resumes. */
#include "launcher/offline/performance.h"

#include <math.h>
#include <string.h>

#include "audio/cascade_config.h"
#include "audio/event_words.h"
#include "audio/plugins.h"
#include "audio/renderer.h"
#include "ipc/log.h"
#include "loader/sound_file.h"
#include "model/connect.h"
#include "model/edit.h"
#include "model/error.h"

struct performance {
	struct workbench *bench;
	const GArray *events;
	size_t next_event;
	struct engine_config config;
	struct plugins *plugins;
	struct engine_tap tap;
	int64_t position;

	struct renderer *renderer; /* NULL during a break */
	int64_t run_start;
	size_t next_cut; /* the event that ends this run or break */

	GHashTable *awaited; /* the keys of assets that the table did not have yet */
	struct engine_assets assets; /* the workbench's, less those */
	uint64_t bench_generation;
	bool awaited_changed;

	struct shm_segment *input; /* or NULL */
};

static const struct timed_control *event_at(const struct performance *performance, size_t index)
{
	return &g_array_index(performance->events, struct timed_control, index);
}

static int64_t frame_at(const struct performance *performance, size_t index)
{
	if (index == performance->events->len)
		return INT64_MAX;
	return llround(event_at(performance, index)->seconds * performance->config.rate);
}

static void offer_assets(struct performance *performance)
{
	const struct engine_assets *loaded = &performance->bench->cache.assets;
	if (!performance->awaited_changed && loaded->generation == performance->bench_generation)
		return;
	g_hash_table_remove_all(performance->assets.by_key);
	GHashTableIter iter;
	g_hash_table_iter_init(&iter, loaded->by_key);
	for (void *key, *segments; g_hash_table_iter_next(&iter, &key, &segments);) {
		if (!g_hash_table_contains(performance->awaited, key))
			g_hash_table_insert(performance->assets.by_key, key, segments);
	}
	performance->assets.generation++;
	performance->bench_generation = loaded->generation;
	performance->awaited_changed = false;
}

static void await_asset(struct performance *performance, const struct cue *cue)
{
	const struct scene *scene = performance->bench->scene;
	const struct tangible *tangible = scene_find(scene, (int32_t)cue->numbers[0]);
	struct asset_request *request =
		tangible ? asset_request_for(scene, tangible, (int)cue->numbers[1]) : NULL;
	if (request && cue->numbers[2] != 0)
		g_hash_table_add(performance->awaited, g_strdup(request->key));
	else if (request)
		g_hash_table_remove(performance->awaited, request->key);
	performance->awaited_changed = true;
	asset_request_destroy(request);
}

/* `engine` is NULL during a break, when only the scene goes on. */
static void apply(struct performance *performance, const struct timed_control *event,
		  struct engine *engine, int64_t engine_frame)
{
	const struct cue *cue = &event->cue;
	if (cue->kind == CUE_LOAD) {
		workbench_set_scene(performance->bench, event->patch);
		g_hash_table_remove_all(performance->awaited);
		performance->awaited_changed = true;
	} else if (cue->kind == CUE_CONNECT) {
		cue_connect(performance->bench->scene, cue);
	} else if (cue->kind == CUE_AWAIT) {
		await_asset(performance, cue);
	} else if (cue->kind == CUE_CLOCK && engine) {
		engine_set_clock(engine, cue->numbers[0], cue->numbers[1]);
	} else if (cue->kind == CUE_MIDI && engine) {
		struct timed_event timed = event_from_cue(cue, engine_frame);
		engine_schedule(engine, &timed);
	} else if (cue->kind != CUE_NONE) {
		return;
	} else if (control_spec(event->control.verb)->route == ROUTE_SCENE) {
		edit_apply(performance->bench->scene, &event->control, NULL);
	} else if (engine && engine_play(engine, &event->control, engine_frame) < 0) {
		log_warning("line %d of the events is dropped: too many at one time", event->line);
	}
}

static int64_t next_engine_frame(const struct performance *performance)
{
	if (performance->next_event == performance->next_cut)
		return INT64_MAX;
	return frame_at(performance, performance->next_event) - performance->run_start;
}

static int64_t advance(void *data, struct engine *engine, int64_t end_frame)
{
	struct performance *performance = data;
	struct scene *scene = performance->bench->scene;
	uint64_t stamp = scene->stamp;
	for (; next_engine_frame(performance) < end_frame; performance->next_event++)
		apply(performance, event_at(performance, performance->next_event), engine,
		      next_engine_frame(performance));
	bool starts = end_frame == BLOCK_FRAMES;
	if (starts)
		engine_set_tap(engine, &performance->tap);
	if (starts || scene->stamp != stamp) {
		scene_connect(scene);
		workbench_load_assets(performance->bench);
	}
	offer_assets(performance);
	return next_engine_frame(performance);
}

static void find_next_cut(struct performance *performance)
{
	size_t *cut = &performance->next_cut;
	for (*cut = performance->next_event; *cut < performance->events->len; ++*cut) {
		enum cue_kind kind = event_at(performance, *cut)->cue.kind;
		if (kind == CUE_BREAK || kind == CUE_RESUME)
			break;
	}
}

static void start_run(struct performance *performance)
{
	struct scene *scene = performance->bench->scene;
	struct renderer_source source = {advance, performance, scene, &performance->assets};
	performance->config.bpm = scene_global_param(scene, TYPE_TEMPO, TEMPO_TEMPO);
	performance->renderer = renderer_create(&performance->config, &source);
	performance->run_start = performance->position;
}

static void cut(struct performance *performance)
{
	for (; performance->next_event < performance->next_cut; performance->next_event++)
		apply(performance, event_at(performance, performance->next_event), NULL, 0);
	g_clear_pointer(&performance->renderer, renderer_destroy);
	if (event_at(performance, performance->next_event++)->cue.kind == CUE_RESUME)
		start_run(performance);
	find_next_cut(performance);
}

/* A take sounds as its table was configured, wherever it is played. */
static struct cascade_config cascade_of(const struct workbench *bench, const GArray *events)
{
	const struct timed_control *told = events_find_cue(events, CUE_CASCADE);
	if (!told)
		return cascade_config_read(bench->settings);
	const double *numbers = told->cue.numbers;
	return (struct cascade_config){numbers[0], numbers[1] != 0, numbers[2] != 0};
}

static void on_plugin_problem(void *data, const char *problem)
{
	log_warning("%s", problem);
}

struct performance *performance_create(struct workbench *bench, const GArray *events,
				       const struct engine_config *config)
{
	struct performance *performance = g_new0(struct performance, 1);
	*performance = (struct performance){
		.bench = bench,
		.events = events,
		.config = *config,
		.awaited = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
		.assets = {g_hash_table_new(g_str_hash, g_str_equal)},
		.awaited_changed = true,
	};
	performance->plugins = plugins_create(on_plugin_problem, NULL);
	performance->config.plugins = plugins_host(performance->plugins);
	performance->config.cascade = cascade_of(bench, events);
	for (size_t i = 0; i < events->len; i++) {
		if (event_at(performance, i)->cue.kind == CUE_LIBRARY)
			workbench_add_library(bench, event_at(performance, i)->cue.text);
	}
	workbench_load_assets(bench);
	workbench_warn(bench);
	start_run(performance);
	find_next_cut(performance);
	return performance;
}

void performance_destroy(struct performance *performance)
{
	workbench_warn(performance->bench);
	renderer_destroy(performance->renderer);
	g_hash_table_unref(performance->assets.by_key);
	g_hash_table_unref(performance->awaited);
	g_clear_pointer(&performance->input, shm_segment_unref);
	plugins_destroy(performance->plugins);
	g_free(performance);
}

bool performance_open_input(struct performance *performance, const char *path, GError **error)
{
	struct sample input;
	if (!sound_file_decode(performance->bench->store, path, &performance->input, &input,
			       error)) {
		g_prefix_error(error, "%s: ", path);
		return false;
	}
	if (input.rate != performance->config.rate)
		return fail(error, "%s: its rate is not the render's; add --rate %.0f", path,
			    input.rate);
	renderer_set_input(performance->renderer, &input);
	return true;
}

void performance_pull(struct performance *performance, float *const *outputs, uint32_t frames)
{
	for (uint32_t done = 0; done < frames;) {
		while (frame_at(performance, performance->next_cut) <= performance->position)
			cut(performance);
		int64_t left = frame_at(performance, performance->next_cut) - performance->position;
		uint32_t count = (uint32_t)MIN(frames - done, left);
		float *rest[ENGINE_MAX_CHANNELS];
		for (int channel = 0; outputs && channel < performance->config.channels;
		     channel++) {
			rest[channel] = outputs[channel] + done;
			if (!performance->renderer)
				memset(rest[channel], 0, count * sizeof(float));
		}
		if (performance->renderer)
			renderer_pull(performance->renderer, outputs ? rest : NULL, count);
		performance->position += count;
		done += count;
	}
}

void performance_set_tap(struct performance *performance, const struct engine_tap *tap)
{
	performance->tap = *tap;
}

int64_t performance_frame_of(const struct performance *performance, int64_t engine_frame)
{
	return performance->run_start + engine_frame;
}

const struct scene *performance_scene(const struct performance *performance)
{
	return performance->bench->scene;
}

const struct engine_config *performance_config(const struct performance *performance)
{
	return &performance->config;
}
