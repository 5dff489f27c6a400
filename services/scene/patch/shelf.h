/* Where archives are unpacked: a folder for each content, which lasts across reboots because the
 * saved state refers to it. Old folders are pruned, except those that a scene in any process holds
 * or a saved state names. Any thread may call these. */
#pragma once

#include "model/scene.h"

/* Folders that nothing uses are kept, the latest first, up to both of these. */
#define SHELF_SPARE_FOLDERS 8
#define SHELF_SPARE_BYTES ((uint64_t)2 << 30)

/* Completes a folder that may be empty, partly filled or whole. */
typedef bool shelf_fill_fn(void *data, const char *folder, GError **error);

/* Gives the scene the folder for `digest`, filled, and holds it as shelf_hold() does. It is in the
 * state folder; failing that in the cache, and then among the temporary files. */
bool shelf_provide(struct scene *scene, const char *digest, shelf_fill_fn *fill, void *data,
		   GError **error);

/* If the scene's folder is on a shelf, keeps it there while the scene or a clone of it lives. */
void shelf_hold(struct scene *scene);

bool shelf_has(const char *path);
