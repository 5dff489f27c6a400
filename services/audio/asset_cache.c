#include "audio/asset_cache.h"

#include "model/asset.h"

static void release_segment(void *segment)
{
	shm_segment_unref(segment);
}

static void release_segments(void *segments)
{
	g_ptr_array_unref(segments);
}

void asset_cache_init(struct asset_cache *cache)
{
	*cache = (struct asset_cache){
		.assets.by_key =
			g_hash_table_new_full(g_str_hash, g_str_equal, g_free, release_segments),
		.segments = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, release_segment),
	};
}

void asset_cache_finish(struct asset_cache *cache)
{
	g_hash_table_unref(cache->segments);
	g_hash_table_unref(cache->assets.by_key);
}

static struct shm_segment *map_segment(struct asset_cache *next, const struct asset_cache *previous,
				       struct shm_store *store, const char *name)
{
	struct shm_segment *segment = g_hash_table_lookup(next->segments, name);
	if (segment)
		return segment;
	segment = g_hash_table_lookup(previous->segments, name);
	if (segment)
		shm_segment_ref(segment);
	else if (shm_store_open(store, name, NULL, SHM_READ_RESIDENT, &segment) < 0)
		return NULL;
	g_hash_table_insert(next->segments, g_strdup(name), segment);
	return segment;
}

static bool same_segments(const GPtrArray *a, const GPtrArray *b)
{
	for (size_t i = 0; a->len == b->len && i < a->len; i++) {
		if (a->pdata[i] != b->pdata[i])
			return false;
	}
	return a->len == b->len;
}

/* NULL if a segment has gone; the loader has then moved on, and a newer table follows. */
static GPtrArray *map_asset(struct asset_cache *next, const struct asset_cache *previous,
			    struct shm_store *store, const struct asset *asset)
{
	g_autoptr(GPtrArray) segments = g_ptr_array_new_with_free_func(release_segment);
	for (size_t i = 0; i < asset->segments->len; i++) {
		struct shm_segment *segment =
			map_segment(next, previous, store, asset->segments->pdata[i]);
		if (!segment)
			return NULL;
		g_ptr_array_add(segments, shm_segment_ref(segment));
	}
	return segments->len ? g_steal_pointer(&segments) : NULL;
}

/* While anything is loading, a mapping that no asset names may be about to be named again. */
static void keep_segments(struct asset_cache *next, const struct asset_cache *previous)
{
	GHashTableIter iterator;
	void *name = NULL;
	void *segment = NULL;
	g_hash_table_iter_init(&iterator, previous->segments);
	while (g_hash_table_iter_next(&iterator, &name, &segment)) {
		if (!g_hash_table_contains(next->segments, name))
			g_hash_table_insert(next->segments, g_strdup(name),
					    shm_segment_ref(segment));
	}
}

void asset_cache_build(struct asset_cache *next, const struct asset_cache *previous,
		       struct shm_store *store, GHashTable *table)
{
	asset_cache_init(next);
	next->assets.generation = previous->assets.generation + 1;
	bool reloading = false;
	GHashTableIter iterator;
	void *key = NULL;
	void *value = NULL;
	g_hash_table_iter_init(&iterator, table);
	while (g_hash_table_iter_next(&iterator, &key, &value)) {
		const struct asset *asset = value;
		GPtrArray *old = g_hash_table_lookup(previous->assets.by_key, key);
		g_autoptr(GPtrArray) mapped = asset->state == ASSET_READY
						      ? map_asset(next, previous, store, asset)
						      : NULL;
		bool gone = asset->state == ASSET_MISSING || asset->state == ASSET_FAILED;
		bool keeps_old = old && !gone && (!mapped || same_segments(mapped, old));
		reloading |= keeps_old && !mapped;
		if (keeps_old || mapped)
			g_hash_table_insert(next->assets.by_key, g_strdup(key),
					    g_ptr_array_ref(keeps_old ? old : mapped));
	}
	if (reloading)
		keep_segments(next, previous);
}
