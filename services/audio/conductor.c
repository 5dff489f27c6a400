#include "audio/conductor.h"

#include <errno.h>
#include <math.h>

#include "audio/asset_cache.h"
#include "audio/cascade_config.h"
#include "audio/taping.h"
#include "ipc/asset_codec.h"
#include "ipc/clock.h"
#include "ipc/offload.h"
#include "ipc/scene_mirror.h"

#define LIKELY_RATE 48000
/* While a plan is out or something fades, the engine is polled; the audio thread wakes nobody. */
#define POLL_MS 2
#define STALLED_POLL_MS 50
#define POLLS_UNTIL_STALLED 200
/* Hits need no scene, so after this long without one an empty table plays. */
#define SCENE_PATIENCE_NS (300 * NS_PER_MS)

struct conductor {
	struct player *player;
	struct shm_store *store;
	struct scene_mirror *mirror;
	void (*on_scene)(void *data, const struct scene *scene);
	void *data;
	struct cascade_config cascade;
	int64_t start_ns;
	struct scene *empty_table; /* NULL unless it has been needed */

	struct rated_engine *rated;
	struct rated_engine *replaced; /* until the audio thread has let go of it */
	struct taping *taping;
	guint timer;
	uint64_t polled_cycles;
	int idle_polls;

	struct asset_cache cache;
	struct asset_cache next_cache; /* being built on another thread, from `mapping` */
	GHashTable *mapping;
	GHashTable *unmapped; /* the newest table, if it came meanwhile */
};

static void rated_engine_destroy(struct rated_engine *rated)
{
	if (rated)
		engine_destroy(rated->engine);
	g_free(rated);
}

static uint32_t wanted_rate(const struct conductor *conductor)
{
	struct beat_anchor anchor = {.rate = LIKELY_RATE};
	uint32_t rate = atomic_load(&conductor->player->rate);
	if (rate == 0) {
		shm_latest_load(&conductor->player->telemetry->clock, &anchor);
		rate = anchor.rate;
	}
	return CLAMP(rate, ENGINE_MIN_RATE, ENGINE_MAX_RATE);
}

static void renew_engine(struct conductor *conductor, const struct scene *scene)
{
	if (conductor->replaced && atomic_load(&conductor->player->playing) == conductor->rated &&
	    !atomic_load(&conductor->player->overlapping)) {
		taping_detach(conductor->taping, conductor->replaced);
		g_clear_pointer(&conductor->replaced, rated_engine_destroy);
	}
	if (conductor->replaced)
		return;
	uint32_t rate = wanted_rate(conductor);
	bool fits = conductor->rated && conductor->rated->rate == rate;
	bool for_take = fits && conductor_has_scene(conductor) && conductor_is_playing(conductor) &&
			taping_wants_engine(conductor->taping, conductor->player, scene);
	if (fits && !for_take)
		return;
	struct engine_config config = {
		.rate = rate,
		.channels = conductor->player->channels,
		.bpm = scene_global_param(scene, TYPE_TEMPO, TEMPO_TEMPO),
		.telemetry = conductor->player->telemetry,
		.plugins = conductor->player->plugins,
		.cascade = conductor->cascade,
	};
	conductor->replaced = conductor->rated;
	conductor->rated = g_new(struct rated_engine, 1);
	*conductor->rated = (struct rated_engine){engine_create(&config), rate};
	if (for_take)
		taping_attach(conductor->taping, conductor->rated, &config, scene);
}

static gboolean on_poll(void *data)
{
	struct conductor *conductor = data;
	uint64_t cycles = atomic_load(&conductor->player->cycles);
	conductor->idle_polls = cycles == conductor->polled_cycles
					? MIN(conductor->idle_polls + 1, POLLS_UNTIL_STALLED)
					: 0;
	conductor->polled_cycles = cycles;
	conductor->timer = 0;
	conductor_check(conductor);
	return G_SOURCE_REMOVE;
}

/* The empty table keeps the tempo that was last played, so that the beat stays on its grid. */
static const struct scene *scene_to_play(struct conductor *conductor)
{
	const struct scene *scene = scene_mirror_get(conductor->mirror);
	if (scene || clock_now_ns() - conductor->start_ns < SCENE_PATIENCE_NS)
		return scene;
	if (!conductor->empty_table) {
		struct tangible *tempo = tangible_create(TYPE_TEMPO, 0);
		const struct param_spec *bpm = &tangible_spec(tempo)->params[TEMPO_TEMPO];
		struct beat_anchor anchor;
		if (shm_latest_load(&conductor->player->telemetry->clock, &anchor) == 0)
			tempo->params[TEMPO_TEMPO] = fmin(fmax(anchor.bpm, bpm->min), bpm->max);
		conductor->empty_table = scene_create();
		scene_put(conductor->empty_table, tempo);
	}
	return conductor->empty_table;
}

void conductor_check(struct conductor *conductor)
{
	const struct scene *scene = conductor->player->telemetry ? scene_to_play(conductor) : NULL;
	if (!scene)
		return;
	renew_engine(conductor, scene);
	bool busy = engine_update(conductor->rated->engine, scene, &conductor->cache.assets);
	taping_follow(conductor->taping, conductor->rated, scene, &conductor->cache.assets);
	if (conductor->replaced && conductor->rated->succeeds)
		busy |= engine_update(conductor->replaced->engine, scene, &conductor->cache.assets);
	/* Only now, with its first plan waiting, is a new engine fit to be heard. */
	atomic_store(&conductor->player->offered, conductor->rated);
	if (busy && !conductor->timer)
		conductor->timer = g_timeout_add(
			conductor->idle_polls < POLLS_UNTIL_STALLED ? POLL_MS : STALLED_POLL_MS,
			on_poll, conductor);
}

static void on_taping_tick(void *conductor)
{
	conductor_check(conductor);
}

static void on_scene_changed(void *data)
{
	struct conductor *conductor = data;
	conductor_check(conductor);
	conductor->on_scene(conductor->data, scene_mirror_get(conductor->mirror));
}

static void map_assets(void *job)
{
	struct conductor *conductor = job;
	asset_cache_build(&conductor->next_cache, &conductor->cache, conductor->store,
			  conductor->mapping);
}

static void start_mapping(struct conductor *conductor);

static void on_mapped(void *job)
{
	struct conductor *conductor = job;
	asset_cache_finish(&conductor->cache);
	conductor->cache = conductor->next_cache;
	g_clear_pointer(&conductor->mapping, g_hash_table_unref);
	conductor_check(conductor);
	start_mapping(conductor);
}

static void start_mapping(struct conductor *conductor)
{
	if (conductor->mapping || !conductor->unmapped)
		return;
	conductor->mapping = g_steal_pointer(&conductor->unmapped);
	offload(map_assets, on_mapped, conductor);
}

static void on_assets(void *data, const struct message *message)
{
	struct conductor *conductor = data;
	g_clear_pointer(&conductor->unmapped, g_hash_table_unref);
	conductor->unmapped = asset_table_unpack(message->body);
	start_mapping(conductor);
}

struct conductor *conductor_create(struct actor *actor, struct player *player,
				   struct shm_store *store,
				   void (*on_scene)(void *data, const struct scene *scene),
				   void *data)
{
	struct conductor *conductor = g_new0(struct conductor, 1);
	*conductor = (struct conductor){
		.player = player, .store = store, .on_scene = on_scene, .data = data};
	conductor->cascade = cascade_config_read(actor_settings(actor));
	conductor->start_ns = clock_now_ns();
	asset_cache_init(&conductor->cache);
	conductor->taping = taping_create(actor, store, on_taping_tick, conductor);
	conductor->mirror = scene_mirror_create(actor, on_scene_changed, conductor);
	actor_subscribe(actor, &(struct actor_handler){TOPIC_LOADER_ASSETS, on_assets}, conductor);
	return conductor;
}

void conductor_drain(struct conductor *conductor)
{
	while (conductor->mapping)
		g_main_context_iteration(NULL, true);
}

void conductor_destroy(struct conductor *conductor)
{
	g_clear_handle_id(&conductor->timer, g_source_remove);
	taping_destroy(conductor->taping);
	rated_engine_destroy(conductor->replaced);
	rated_engine_destroy(conductor->rated);
	asset_cache_finish(&conductor->cache);
	scene_destroy(conductor->empty_table);
	scene_mirror_destroy(conductor->mirror);
	g_free(conductor);
}

bool conductor_has_scene(const struct conductor *conductor)
{
	return scene_mirror_get(conductor->mirror) != NULL;
}

/* While a successor waits for its bar line, that is the engine before it. NULL if none plays. */
static struct engine *playing_engine(const struct conductor *conductor)
{
	const struct rated_engine *playing = atomic_load(&conductor->player->playing);
	return playing && atomic_load(&conductor->player->rate) == playing->rate ? playing->engine
										 : NULL;
}

bool conductor_is_playing(const struct conductor *conductor)
{
	return playing_engine(conductor) != NULL;
}

int conductor_play(struct conductor *conductor, const struct control *control)
{
	struct engine *engine = playing_engine(conductor);
	return engine ? engine_play(engine, control, FRAME_NOW) : -ENODEV;
}

uint64_t conductor_faults(const struct conductor *conductor)
{
	const struct rated_engine *playing = atomic_load(&conductor->player->playing);
	return playing ? engine_faults(playing->engine) : 0;
}

uint64_t conductor_hits(const struct conductor *conductor)
{
	const struct rated_engine *playing = atomic_load(&conductor->player->playing);
	return playing ? engine_hits(playing->engine) : 0;
}
