/* The loader's segments, mapped for an engine. */
#pragma once

#include "audio/engine/engine.h"

struct asset_cache {
	struct engine_assets assets;
	GHashTable *segments; /* by name, so that assets which share a segment share its mapping */
};

void asset_cache_init(struct asset_cache *cache);
void asset_cache_finish(struct asset_cache *cache);

/* Fills `next` with what `table` (of struct asset) says is ready, taking what it can from
 * `previous`, which it only reads. What is loading again, as after a restart of the loader, stays
 * as it was. Mapping a long sample is slow, so a live host calls this off its main thread. */
void asset_cache_build(struct asset_cache *next, const struct asset_cache *previous,
		       struct shm_store *store, GHashTable *table);
