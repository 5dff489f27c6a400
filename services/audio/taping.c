#include "audio/taping.h"

#include <math.h>

#include "audio/scribe.h"
#include "ipc/clock.h"

#define TICK_MS 20
/* A take starts on a bar line, unless bars are longer than this; then on a beat. */
#define LONGEST_WAIT_SECONDS 4
/* Its engine is made this long before, and two cycles more: in time, yet with a fresh scene. */
#define LEAD_SECONDS 0.15

struct taping {
	struct shm_store *store;
	void (*on_tick)(void *data);
	void *data;
	guint timer;
	struct take take;
	const struct rated_engine *rated;
	struct scribe *scribe;
};

static bool is_over(const struct take *take)
{
	return atomic_load(&take->header->stopping) ||
	       atomic_load(&take->header->ending) != TAKE_GOES_ON;
}

static void end_take(struct taping *taping, enum take_ending ending)
{
	uint32_t goes_on = TAKE_GOES_ON;
	atomic_compare_exchange_strong(&taping->take.header->ending, &goes_on, ending);
}

static gboolean on_timer(void *data)
{
	struct taping *taping = data;
	taping->on_tick(taping->data);
	if (taping->take.segment && !taping->scribe && is_over(&taping->take))
		take_close(&taping->take);
	if (taping->take.segment)
		return G_SOURCE_CONTINUE;
	taping->timer = 0;
	return G_SOURCE_REMOVE;
}

static void on_take(void *data, const struct message *message)
{
	struct taping *taping = data;
	if (taping->take.segment || !unpack_bool(message->body, "recording", false) ||
	    take_open(&taping->take, taping->store) < 0)
		return;
	if (!taping->timer)
		taping->timer = g_timeout_add(TICK_MS, on_timer, taping);
}

struct taping *taping_create(struct actor *actor, struct shm_store *store,
			     void (*on_tick)(void *data), void *data)
{
	struct taping *taping = g_new0(struct taping, 1);
	*taping = (struct taping){store, on_tick, data};
	actor_subscribe(actor, &(struct actor_handler){TOPIC_RECORDER_TAKE, on_take}, taping);
	return taping;
}

void taping_destroy(struct taping *taping)
{
	g_clear_handle_id(&taping->timer, g_source_remove);
	taping_detach(taping, taping->rated);
	take_close(&taping->take);
	g_free(taping);
}

/* A take that has begun goes on at once. */
static double grid_beats(const struct taping *taping, const struct scene *scene)
{
	double meter = round(scene_global_param(scene, TYPE_TEMPO, TEMPO_METER));
	double bar_seconds = meter * 60 / scene_global_param(scene, TYPE_TEMPO, TEMPO_TEMPO);
	if (atomic_load(&taping->take.header->rate) != 0)
		return 0;
	return bar_seconds <= LONGEST_WAIT_SECONDS ? meter : 1;
}

bool taping_wants_engine(struct taping *taping, const struct player *player,
			 const struct scene *scene)
{
	if (!taping->take.segment || taping->scribe || is_over(&taping->take))
		return false;
	uint32_t rate = atomic_load(&player->rate);
	uint32_t take_rate = atomic_load(&taping->take.header->rate);
	if (take_rate != 0 && take_rate != rate) {
		end_take(taping, TAKE_RATE_CHANGED);
		return false;
	}
	double grid = grid_beats(taping, scene);
	struct beat_anchor anchor;
	if (grid == 0 || shm_latest_load(&player->telemetry->clock, &anchor) < 0)
		return grid == 0;
	double beats_left = grid - fmod(beat_anchor_at(&anchor, clock_now_ns()), grid);
	return beats_left * 60 / anchor.bpm <
	       LEAD_SECONDS + 2.0 * atomic_load(&player->quantum) / rate;
}

void taping_attach(struct taping *taping, struct rated_engine *rated,
		   const struct engine_config *config, const struct scene *scene)
{
	rated->succeeds = true;
	rated->grid_beats = grid_beats(taping, scene);
	taping->rated = rated;
	taping->scribe = scribe_create(rated->engine, config, &taping->take);
}

void taping_follow(struct taping *taping, const struct rated_engine *rated,
		   const struct scene *scene, const struct engine_assets *assets)
{
	if (!taping->scribe || rated != taping->rated)
		return;
	scribe_follow(taping->scribe, scene, assets);
	if (scribe_has_finished(taping->scribe)) {
		end_take(taping, TAKE_STOPPED);
		taping_detach(taping, rated);
	}
}

void taping_detach(struct taping *taping, const struct rated_engine *rated)
{
	if (rated != taping->rated)
		return;
	g_clear_pointer(&taping->scribe, scribe_destroy);
	taping->rated = NULL;
}
