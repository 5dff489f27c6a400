/* The loader's table of assets on the bus. */
#pragma once

#include "ipc/pack.h"
#include "ipc/unpack.h"
#include "model/asset.h"

/* One request, as keys of the open map. Unpacking gives NULL for a kind that is not known. */
void asset_request_pack(struct pack *pack, const struct asset_request *request);
struct asset_request *asset_request_unpack(const msgpack_object *map);

/* One asset, as keys of the open map. */
void asset_pack(struct pack *pack, const struct asset *asset);
struct asset *asset_unpack(const msgpack_object *map);

void asset_table_pack(struct pack *pack, GHashTable *assets);

/* A table as from asset_table_create(). */
GHashTable *asset_table_unpack(const msgpack_object *map);
