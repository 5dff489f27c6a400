#include "ui-cairo/fitter.h"

#include "ipc/clock.h"
#include "ipc/paths.h"
#include "shm/sample.h"
#include "ui-cairo/view/edits.h"
#include "ui-cairo/view/units.h"

#define PATIENCE_NS (20 * NS_PER_SECOND)
/* What is shorter is a single hit, and what is longer a whole piece. Both keep their own speed. */
#define SHORTEST_LOOP_SECONDS 1.0
#define LONGEST_LOOP_SECONDS 40.0

struct filled {
	struct edit_tag tag;
	int32_t id;
	int slot;
	char *file;
	int64_t until_ns;
};

struct fitter {
	struct shm_store *store;
	GArray *waiting; /* of struct filled */
};

static void clear_filled(void *filled)
{
	g_free(((struct filled *)filled)->file);
}

struct fitter *fitter_create(void)
{
	g_autofree char *folder = paths_runtime(NULL);
	struct fitter *fitter = g_new0(struct fitter, 1);
	*fitter = (struct fitter){shm_store_create_shared(folder),
				  g_array_new(false, false, sizeof(struct filled))};
	g_array_set_clear_func(fitter->waiting, clear_filled);
	return fitter;
}

void fitter_destroy(struct fitter *fitter)
{
	g_array_unref(fitter->waiting);
	shm_store_destroy(fitter->store);
	g_free(fitter);
}

void fitter_add(struct fitter *fitter, struct edit_tag tag, int32_t id, int slot, const char *file)
{
	struct filled filled = {tag, id, slot, g_strdup(file), clock_now_ns() + PATIENCE_NS};
	g_array_append_val(fitter->waiting, filled);
}

static double seconds_of(struct fitter *fitter, const struct asset *asset)
{
	struct shm_segment *segment = NULL;
	if (!asset->segments->len || shm_store_open(fitter->store, asset->segments->pdata[0],
						    &sample_format, SHM_READ, &segment) < 0)
		return 0;
	struct sample sample;
	double seconds =
		sample_view(segment, &sample) == 0 ? (double)sample.frames / sample.rate : 0;
	shm_segment_unref(segment);
	return seconds;
}

/* The power of two that changes its speed least. Returns whether there is no more to wait for. */
static bool fit(struct fitter *fitter, struct view *view, const struct filled *filled)
{
	const struct tangible *loop = scene_find(view->scene, filled->id);
	if (!loop || loop->type != TYPE_LOOP)
		return true;
	const struct loop_slot *slot = &loop->slots[filled->slot];
	const struct asset *asset = view_asset(view, loop, filled->slot);
	if (!g_str_equal(slot->filename, filled->file) || slot->beats != 0 || !asset ||
	    asset->state == ASSET_LOADING)
		return false;
	double seconds = seconds_of(fitter, asset);
	double beats = seconds * scene_global_param(view->scene, TYPE_TEMPO, TEMPO_TEMPO) / 60;
	if (seconds >= SHORTEST_LOOP_SECONDS && seconds <= LONGEST_LOOP_SECONDS)
		edits_set(view, filled->tag, loop->id,
			  units_words("loop.%d.beats", filled->slot).text,
			  exp2(round(log2(beats))));
	return true;
}

void fitter_check(struct fitter *fitter, struct view *view)
{
	for (unsigned i = fitter->waiting->len; i-- > 0;) {
		const struct filled *filled = &g_array_index(fitter->waiting, struct filled, i);
		if (clock_now_ns() > filled->until_ns || fit(fitter, view, filled))
			g_array_remove_index(fitter->waiting, i);
	}
}
