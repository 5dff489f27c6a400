/* tactus-loader: keeps what the scene needs from files decoded in shared memory. */
#include <string.h>

#include "ipc/asset_codec.h"
#include "ipc/clock.h"
#include "ipc/log.h"
#include "ipc/needs.h"
#include "ipc/paths.h"
#include "ipc/scene_mirror.h"
#include "ipc/topology.h"
#include "loader/browse.h"
#include "loader/decode.h"
#include "loader/needs_serve.h"
#include "loader/worker.h"

/* What is missing or failed is tried again, ever more rarely: a disk may be mounted late. */
#define FIRST_RETRY_MS 3000
#define LAST_RETRY_MS 600000
#define LAST_FETCH_RETRY_MS 10000

struct loader {
	struct actor *actor;
	struct scene_mirror *mirror;
	struct worker *worker;
	struct shm_store *store;
	GPtrArray *requests; /* the scene's, the most urgent first */
	GHashTable *assets; /* one for each request */
	GHashTable *owed; /* the keys that have yet to go to the worker */
	uint64_t load_id;
	bool has_settled; /* everything has been tried once since this process started */
	int retry_ms;
	int64_t retry_ns;
	guint publication;
};

static int count_in_state(const struct loader *loader, enum asset_state state)
{
	GHashTableIter iterator;
	void *asset = NULL;
	int count = 0;
	g_hash_table_iter_init(&iterator, loader->assets);
	while (g_hash_table_iter_next(&iterator, NULL, &asset))
		count += ((struct asset *)asset)->state == state;
	return count;
}

static void publish(void *data)
{
	struct loader *loader = data;
	if (!scene_mirror_get(loader->mirror))
		return;
	struct pack body;
	pack_init(&body);
	pack_int(&body, "load_id", (int64_t)loader->load_id);
	pack_int(&body, "loading", count_in_state(loader, ASSET_LOADING));
	asset_table_pack(&body, loader->assets);
	actor_publish(loader->actor, TOPIC_LOADER_ASSETS, &body);
	pack_finish(&body);
}

static gboolean on_publication_due(void *data)
{
	struct loader *loader = data;
	loader->publication = 0;
	publish(loader);
	if (!loader->has_settled && count_in_state(loader, ASSET_LOADING) == 0) {
		loader->has_settled = true;
		actor_report(loader->actor);
	}
	return G_SOURCE_REMOVE;
}

/* The whole table goes out each time, so a large one is published less eagerly. */
static void publish_soon(struct loader *loader)
{
	if (!loader->publication)
		loader->publication =
			g_timeout_add(loader->requests->len / 8, on_publication_due, loader);
}

static void sweep(const struct loader *loader)
{
	g_autoptr(GHashTable) used = g_hash_table_new(g_str_hash, g_str_equal);
	GHashTableIter iterator;
	void *value = NULL;
	g_hash_table_iter_init(&iterator, loader->assets);
	while (g_hash_table_iter_next(&iterator, NULL, &value)) {
		const struct asset *asset = value;
		for (size_t i = 0; i < asset->segments->len; i++)
			g_hash_table_add(used, asset->segments->pdata[i]);
	}
	shm_store_sweep(loader->store, ASSET_SEGMENT_PREFIX, used);
}

static void decode_next(struct loader *loader)
{
	if (worker_is_busy(loader->worker))
		return;
	for (size_t i = 0; i < loader->requests->len; i++) {
		const struct asset_request *request = loader->requests->pdata[i];
		if (g_hash_table_remove(loader->owed, request->key)) {
			worker_decode(loader->worker, request);
			return;
		}
	}
	sweep(loader);
}

static bool same_first_problem(const struct asset *a, const struct asset *b)
{
	return g_strcmp0(a->problems->len ? a->problems->pdata[0] : NULL,
			 b->problems->len ? b->problems->pdata[0] : NULL) == 0;
}

static void on_decoded(void *data, const char *key, struct asset *asset)
{
	struct loader *loader = data;
	const struct asset *old = g_hash_table_lookup(loader->assets, key);
	if (old && (old->state != asset->state || !same_first_problem(old, asset))) {
		/* Its length is the scene's, and a musician needs to see every name. */
		for (size_t i = 0; i < asset->problems->len; i++)
			log_write(NULL, LOG_WARNING, "%s", (char *)asset->problems->pdata[i]);
		g_hash_table_replace(loader->assets, g_strdup(key), asset);
		publish_soon(loader);
	} else {
		asset_destroy(asset);
	}
	/* While a tempo is turned, stretch after stretch comes too late, and the worker never
	 * rests. */
	if (!old)
		sweep(loader);
	decode_next(loader);
}

/* Loading a patch, even the same one, looks at every file afresh. */
static void on_scene_changed(void *data)
{
	struct loader *loader = data;
	const struct scene *scene = scene_mirror_get(loader->mirror);
	bool reloaded = scene->load_id != loader->load_id;
	GHashTable *assets = asset_table_create();
	bool added = false;
	loader->load_id = scene->load_id;
	g_ptr_array_unref(loader->requests);
	loader->requests = asset_requests(scene);
	for (size_t i = 0; i < loader->requests->len; i++) {
		const char *key = ((struct asset_request *)loader->requests->pdata[i])->key;
		void *owned_key = NULL;
		void *asset = NULL;
		if (reloaded ||
		    !g_hash_table_steal_extended(loader->assets, key, &owned_key, &asset)) {
			owned_key = g_strdup(key);
			asset = asset_create(ASSET_LOADING);
			g_hash_table_add(loader->owed, g_strdup(key));
			added = true;
		}
		g_hash_table_insert(assets, owned_key, asset);
	}
	bool removed = g_hash_table_size(loader->assets) > 0;
	g_hash_table_unref(loader->assets);
	loader->assets = assets;
	if (!reloaded && !added && !removed)
		return;
	loader->retry_ms = FIRST_RETRY_MS;
	loader->retry_ns = clock_now_ns() + FIRST_RETRY_MS * NS_PER_MS;
	publish_soon(loader);
	decode_next(loader);
}

static void retry_if_due(struct loader *loader)
{
	if (clock_now_ns() < loader->retry_ns || worker_is_busy(loader->worker) ||
	    !scene_mirror_get(loader->mirror))
		return;
	bool fetches = !topology_runs_here(actor_settings(loader->actor), "scene");
	loader->retry_ms = MIN(2 * loader->retry_ms, fetches ? LAST_FETCH_RETRY_MS : LAST_RETRY_MS);
	loader->retry_ns = clock_now_ns() + loader->retry_ms * NS_PER_MS;
	g_hash_table_remove_all(loader->owed);
	for (size_t i = 0; i < loader->requests->len; i++) {
		const char *key = ((struct asset_request *)loader->requests->pdata[i])->key;
		if (((struct asset *)g_hash_table_lookup(loader->assets, key))->state !=
		    ASSET_READY)
			g_hash_table_add(loader->owed, g_strdup(key));
	}
	decode_next(loader);
}

/* A file that is missing or damaged is the patch's warning; a lack of memory is the machine's
 * fault. */
static const char *lack_of_room(const struct loader *loader)
{
	GHashTableIter iterator;
	void *value = NULL;
	g_hash_table_iter_init(&iterator, loader->assets);
	while (g_hash_table_iter_next(&iterator, NULL, &value)) {
		const struct asset *asset = value;
		if (asset->state == ASSET_FAILED && asset->problems->len &&
		    strstr(asset->problems->pdata[0], SHM_NO_ROOM))
			return asset->problems->pdata[0];
	}
	return NULL;
}

static enum health report(void *data, struct pack *status)
{
	struct loader *loader = data;
	retry_if_due(loader);
	pack_int(status, "ready", count_in_state(loader, ASSET_READY));
	pack_int(status, "loading", count_in_state(loader, ASSET_LOADING));
	pack_int(status, "missing", count_in_state(loader, ASSET_MISSING));
	pack_int(status, "failed", count_in_state(loader, ASSET_FAILED));
	if (lack_of_room(loader))
		pack_text(status, "problem", lack_of_room(loader));
	return loader->has_settled ? HEALTH_RUNNING : HEALTH_STARTING;
}

static void on_browse(void *data, struct request *request)
{
	struct loader *loader = data;
	const struct scene *scene = scene_mirror_get(loader->mirror);
	browse_answer(request, actor_settings(loader->actor), scene ? scene->folder : "");
}

static const struct actor_command commands[] = {
	{COMMAND_LOADER_BROWSE, on_browse},
};

static const struct actor_spec spec = {
	.name = "loader",
	ACTOR_COMMANDS(commands),
	.on_subscriber = publish,
	.report = report,
};

int main(int argc, char **argv)
{
	if (argc == 2 && strcmp(argv[1], WORKER_ARGUMENT) == 0)
		return worker_serve();
	if (argc == 2 && strcmp(argv[1], NEEDS_ARGUMENT) == 0)
		return needs_serve();
	g_autoptr(GError) error = NULL;
	g_autofree char *runtime_folder = paths_runtime(NULL);
	struct loader loader = {
		.store = shm_store_create_shared(runtime_folder),
		.requests = g_ptr_array_new(),
		.assets = asset_table_create(),
		.owed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
	};
	loader.actor = actor_create(&spec, &loader);
	loader.mirror = scene_mirror_create(loader.actor, on_scene_changed, &loader);
	loader.worker = worker_create(actor_settings(loader.actor), on_decoded, &loader);
	int status = actor_listen(loader.actor, &error) ? actor_run(loader.actor)
							: actor_cannot_start(error);
	worker_destroy(loader.worker);
	actor_destroy(loader.actor);
	scene_mirror_destroy(loader.mirror);
	g_hash_table_unref(loader.owed);
	g_hash_table_unref(loader.assets);
	g_ptr_array_unref(loader.requests);
	shm_store_destroy(loader.store);
	return status;
}
