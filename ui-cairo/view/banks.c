#include "ui-cairo/view/banks.h"

#include "ipc/paths.h"

struct banks {
	struct shm_store *own_store;
	struct shm_store *store;
	char *file;
	char *name; /* of the segment */
	struct shm_segment *segment; /* NULL unless `bank` is good */
	struct bank bank;
};

struct banks *banks_create(void)
{
	return g_new0(struct banks, 1);
}

void banks_destroy(struct banks *banks)
{
	g_clear_pointer(&banks->segment, shm_segment_unref);
	g_clear_pointer(&banks->own_store, shm_store_destroy);
	g_free(banks->name);
	g_free(banks->file);
	g_free(banks);
}

void banks_use_store(struct banks *banks, struct shm_store *store)
{
	banks->store = store;
}

static void open_segment(struct banks *banks, const char *name)
{
	if (!banks->store) {
		g_autofree char *folder = paths_runtime(NULL);
		banks->store = banks->own_store = shm_store_create_shared(folder);
	}
	g_clear_pointer(&banks->segment, shm_segment_unref);
	g_free(banks->name);
	banks->name = g_strdup(name);
	if (shm_store_open(banks->store, name, &bank_format, SHM_READ, &banks->segment) == 0 &&
	    bank_view(banks->segment, &banks->bank) < 0)
		g_clear_pointer(&banks->segment, shm_segment_unref);
}

const struct bank *banks_view(struct banks *banks, const char *file, const struct asset *asset)
{
	if (!asset || asset->state == ASSET_LOADING)
		return banks->segment && g_strcmp0(file, banks->file) == 0 ? &banks->bank : NULL;
	if (asset->segments->len == 0)
		return NULL;
	if (!banks->segment || g_strcmp0(asset->segments->pdata[0], banks->name) != 0)
		open_segment(banks, asset->segments->pdata[0]);
	g_free(banks->file);
	banks->file = g_strdup(file);
	return banks->segment ? &banks->bank : NULL;
}
