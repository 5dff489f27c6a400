#include "launcher/offline/performance.h"

#include <math.h>

#include "audio/renderer.h"
#include "ipc/log.h"
#include "model/connect.h"
#include "model/edit.h"

struct performance {
	struct workbench *bench;
	const GArray *events;
	size_t next_event;
	uint32_t rate;
	struct renderer *renderer;
};

static int64_t next_frame(const struct performance *performance)
{
	if (performance->next_event == performance->events->len)
		return INT64_MAX;
	return llround(
		g_array_index(performance->events, struct timed_control, performance->next_event)
			.seconds *
		performance->rate);
}

static int64_t advance(void *data, struct engine *engine, int64_t end_frame)
{
	struct performance *performance = data;
	struct scene *scene = performance->bench->scene;
	uint64_t stamp = scene->stamp;
	for (; next_frame(performance) < end_frame; performance->next_event++) {
		const struct timed_control *event = &g_array_index(
			performance->events, struct timed_control, performance->next_event);
		if (control_spec(event->control.verb)->route == ROUTE_SCENE)
			edit_apply(scene, &event->control, NULL);
		else if (engine_play(engine, &event->control, next_frame(performance)) < 0)
			log_warning("line %d of the events is dropped: too many at one time",
				    event->line);
	}
	if (scene->stamp != stamp) {
		scene_connect(scene);
		workbench_load_assets(performance->bench);
	}
	return next_frame(performance);
}

struct performance *performance_create(struct workbench *bench, const GArray *events,
				       const struct engine_config *config)
{
	struct performance *performance = g_new0(struct performance, 1);
	*performance = (struct performance){.bench = bench, .events = events, .rate = config->rate};
	workbench_load_assets(bench);
	workbench_warn(bench);
	struct engine_config with_tempo = *config;
	with_tempo.bpm = scene_global_param(bench->scene, TYPE_TEMPO, TEMPO_TEMPO);
	struct renderer_source source = {advance, performance, bench->scene, &bench->cache.assets};
	performance->renderer = renderer_create(&with_tempo, &source);
	return performance;
}

void performance_destroy(struct performance *performance)
{
	workbench_warn(performance->bench);
	renderer_destroy(performance->renderer);
	g_free(performance);
}

void performance_pull(struct performance *performance, float *const *outputs, uint32_t frames)
{
	renderer_pull(performance->renderer, outputs, frames);
}
