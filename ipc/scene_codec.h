/* A scene on the bus. The same map, with the warnings, is what `--json` prints. */
#pragma once

#include "ipc/pack.h"
#include "ipc/unpack.h"
#include "model/scene.h"

/* Packs the whole scene into the open map. `more_warnings` may be NULL. */
void scene_pack(struct pack *pack, const struct scene *scene, const GPtrArray *more_warnings);

/* Packs the tangibles and connections that changed after `stamp`. Removals need a snapshot. */
void scene_pack_changes(struct pack *pack, const struct scene *scene, uint64_t stamp);

/* Whatever the bytes say, the result keeps the model's ranges and invariants, except that the
 * connections are the sender's word: they may name any id, and even form a cycle. */
struct scene *scene_unpack(const msgpack_object *map);
void scene_unpack_changes(struct scene *scene, const msgpack_object *map);
