/* What the scene and loader services are to a running table, in one process: a patch and its
 * assets, for the offline commands. */
#pragma once

#include "audio/asset_cache.h"
#include "launcher/cli.h"
#include "loader/decode.h"

struct workbench {
	struct settings *settings;
	struct scene *scene;
	struct locator *locator;
	struct shm_store *store;
	GHashTable *assets; /* of struct asset; ASSET_LOADING is found but not decoded */
	struct asset_cache cache;
	GHashTable *warned;
};

/* Reads the patch and finds its files, with the call's settings. Nothing is decoded yet. */
struct workbench *workbench_open(const struct call *call, const char *path, GError **error);
void workbench_destroy(struct workbench *bench);

/* Replaces what `scene` holds by a copy of another scene, as loading a patch does. */
void workbench_set_scene(struct workbench *bench, const struct scene *scene);

/* Seeks samples in one more folder, after the others. */
void workbench_add_library(struct workbench *bench, const char *folder);

/* Decodes and maps whatever the scene is playing now. */
void workbench_load_assets(struct workbench *bench);

/* Prints the warnings about the patch and its files that have not been printed yet. */
void workbench_warn(struct workbench *bench);
