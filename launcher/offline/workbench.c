#include "launcher/offline/workbench.h"

#include "launcher/offline/heap.h"
#include "scene/patch/patch.h"

/* Every new tempo brings new stretches of the loops, so what is no longer asked for has to go. */
static void forget_unrequested(struct workbench *bench, const GPtrArray *requests)
{
	GHashTable *kept = asset_table_create();
	g_autoptr(GHashTable) used = g_hash_table_new(g_str_hash, g_str_equal);
	for (size_t i = 0; i < requests->len; i++) {
		const struct asset_request *request = requests->pdata[i];
		void *key = NULL;
		void *value = NULL;
		if (!g_hash_table_steal_extended(bench->assets, request->key, &key, &value))
			continue;
		const struct asset *asset = value;
		g_hash_table_insert(kept, key, value);
		for (size_t s = 0; s < asset->segments->len; s++)
			g_hash_table_add(used, asset->segments->pdata[s]);
	}
	g_hash_table_unref(bench->assets);
	bench->assets = kept;
	shm_store_sweep(bench->store, ASSET_SEGMENT_PREFIX, used);
}

/* Returns whether it decoded anything. */
static bool update_assets(struct workbench *bench, bool decode)
{
	g_autoptr(GPtrArray) requests = asset_requests(bench->scene);
	bool decoded = false;
	for (size_t i = 0; i < requests->len; i++) {
		const struct asset_request *request = requests->pdata[i];
		const struct asset *known = g_hash_table_lookup(bench->assets, request->key);
		if (decode && request->playing && (!known || known->state == ASSET_LOADING)) {
			g_hash_table_replace(bench->assets, g_strdup(request->key),
					     asset_decode(bench->store, bench->locator, request));
			decoded = true;
		} else if (!known) {
			g_hash_table_replace(bench->assets, g_strdup(request->key),
					     asset_locate(bench->locator, request));
		}
	}
	if (decoded)
		forget_unrequested(bench, requests);
	return decoded;
}

struct workbench *workbench_open(const struct call *call, const char *path, GError **error)
{
	heap_use_huge_pages();
	struct settings *settings = cli_settings(call, error);
	struct scene *scene = settings ? patch_read(path, error) : NULL;
	if (!scene) {
		settings_destroy(settings);
		return NULL;
	}
	struct workbench *bench = g_new0(struct workbench, 1);
	*bench = (struct workbench){
		.settings = settings,
		.scene = scene,
		.locator = locator_create(settings),
		.store = shm_store_create_private(),
		.assets = asset_table_create(),
		.warned = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
	};
	asset_cache_init(&bench->cache);
	update_assets(bench, false);
	return bench;
}

void workbench_destroy(struct workbench *bench)
{
	if (!bench)
		return;
	asset_cache_finish(&bench->cache);
	g_hash_table_unref(bench->warned);
	g_hash_table_unref(bench->assets);
	shm_store_destroy(bench->store);
	locator_destroy(bench->locator);
	scene_destroy(bench->scene);
	settings_destroy(bench->settings);
	g_free(bench);
}

void workbench_set_scene(struct workbench *bench, const struct scene *scene)
{
	struct scene *copy = scene_clone(scene);
	struct scene old = *bench->scene;
	*bench->scene = *copy;
	*copy = old;
	bench->scene->load_id = old.load_id + 1;
	bench->scene->stamp = MAX(scene->stamp, old.stamp) + 1;
	scene_destroy(copy);
}

static gboolean is_missing(void *key, void *asset, void *unused)
{
	return ((struct asset *)asset)->state == ASSET_MISSING;
}

void workbench_add_library(struct workbench *bench, const char *folder)
{
	g_auto(GStrv) known = settings_list(bench->settings, "library");
	if (g_strv_contains((const char *const *)known, folder) ||
	    !settings_set(bench->settings, "library", folder, NULL, NULL))
		return;
	locator_destroy(bench->locator);
	bench->locator = locator_create(bench->settings);
	g_hash_table_foreach_remove(bench->assets, is_missing, NULL);
}

void workbench_load_assets(struct workbench *bench)
{
	if (!update_assets(bench, true))
		return;
	struct asset_cache next;
	asset_cache_build(&next, &bench->cache, bench->store, bench->assets);
	asset_cache_finish(&bench->cache);
	bench->cache = next;
	workbench_warn(bench);
}

static void warn_once(struct workbench *bench, const GPtrArray *warnings)
{
	g_autoptr(GPtrArray) fresh = g_ptr_array_new();
	for (size_t i = 0; i < warnings->len; i++) {
		if (g_hash_table_add(bench->warned, g_strdup(warnings->pdata[i])))
			g_ptr_array_add(fresh, warnings->pdata[i]);
	}
	cli_warn(fresh);
}

void workbench_warn(struct workbench *bench)
{
	g_autoptr(GPtrArray) about_assets = g_ptr_array_new_with_free_func(g_free);
	asset_table_warn(bench->assets, bench->scene, about_assets);
	warn_once(bench, bench->scene->warnings);
	warn_once(bench, bench->scene->link_warnings);
	warn_once(bench, about_assets);
}
