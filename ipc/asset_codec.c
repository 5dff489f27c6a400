#include "ipc/asset_codec.h"

static const char *const state_names[] = {
	[ASSET_LOADING] = "loading",
	[ASSET_READY] = "ready",
	[ASSET_MISSING] = "missing",
	[ASSET_FAILED] = "failed",
};

void asset_request_pack(struct pack *pack, const struct asset_request *request)
{
	pack_int(pack, "kind", request->kind);
	pack_text(pack, "folder", request->folder);
	pack_text(pack, "file", request->file);
	pack_text(pack, "options", request->options);
}

struct asset_request *asset_request_unpack(const msgpack_object *map)
{
	int64_t kind = unpack_int(map, "kind", -1);
	g_autofree char *folder = unpack_text(map, "folder");
	g_autofree char *file = unpack_text(map, "file");
	g_autofree char *options = unpack_text(map, "options");
	if (kind < 0 || kind >= ASSET_KIND_COUNT)
		return NULL;
	return asset_request_create((enum asset_kind)kind, folder, file, options);
}

void asset_pack(struct pack *pack, const struct asset *asset)
{
	pack_text(pack, "state", state_names[asset->state]);
	pack_text(pack, "path", asset->path);
	pack_texts(pack, "segments", asset->segments);
	pack_texts(pack, "problems", asset->problems);
}

struct asset *asset_unpack(const msgpack_object *map)
{
	struct asset *asset = asset_create(ASSET_FAILED);
	for (size_t state = 0; state < G_N_ELEMENTS(state_names); state++) {
		if (unpack_text_is(map, "state", state_names[state]))
			asset->state = (enum asset_state)state;
	}
	unpack_text_into(map, "path", &asset->path);
	unpack_texts_into(map, "segments", asset->segments);
	unpack_texts_into(map, "problems", asset->problems);
	return asset;
}

void asset_table_pack(struct pack *pack, GHashTable *assets)
{
	GHashTableIter iterator;
	void *key = NULL;
	void *asset = NULL;
	pack_array(pack, "assets");
	g_hash_table_iter_init(&iterator, assets);
	while (g_hash_table_iter_next(&iterator, &key, &asset)) {
		pack_map(pack, NULL);
		pack_text(pack, "key", key);
		asset_pack(pack, asset);
		pack_end(pack);
	}
	pack_end(pack);
}

GHashTable *asset_table_unpack(const msgpack_object *map)
{
	GHashTable *assets = asset_table_create();
	const msgpack_object *array = unpack_field(map, "assets");
	for (size_t i = 0; i < unpack_count(array); i++)
		g_hash_table_replace(assets, unpack_text(unpack_item(array, i), "key"),
				     asset_unpack(unpack_item(array, i)));
	return assets;
}
