#include "audio/engine/sampler/rig.h"

#include <stdlib.h>

#include "audio/engine/prepared.h"

static void finish(void *data)
{
	struct rig *rig = data;
	free(rig->buses);
	free(rig->listed);
	free(rig->samples);
	g_ptr_array_unref(rig->segments);
}

struct rig *rig_ref(struct rig *rig)
{
	return g_rc_box_acquire(rig);
}

void rig_unref(void *rig)
{
	g_rc_box_release_full(rig, finish);
}

static bool view_samples(struct rig *rig)
{
	const struct bank *bank = &rig->bank;
	if (bank->header->sample_count != rig->segments->len - 1)
		return false;
	rig->samples = resident_alloc(bank->header->sample_count * sizeof(struct sample));
	for (size_t i = 0; i < bank->header->sample_count; i++) {
		if (sample_view(rig->segments->pdata[i + 1], &rig->samples[i]) < 0)
			return false;
	}
	for (size_t i = 0; i < bank->counts[BANK_REGIONS]; i++) {
		const struct bank_region *region = &bank->regions[i];
		if (region->end > MIN(rig->samples[region->sample].frames, INT32_MAX / 2))
			return false;
	}
	return true;
}

/* Counts each list's regions, and fills the lists in once there is room. */
static void list_regions(struct rig *rig)
{
	for (uint32_t i = 0; i < rig->bank.counts[BANK_REGIONS]; i++) {
		const struct bank_region *region = &rig->bank.regions[i];
		bool by_key = region->trigger != TRIGGER_CONTROLLER;
		int last = by_key ? region->high_key : RIG_CONTROLLER_LIST;
		for (int key = by_key ? region->low_key : last; key <= last; key++) {
			struct bank_span *list = &rig->lists[key];
			if (rig->listed)
				rig->listed[list->first + list->count] = i;
			list->count++;
		}
	}
}

static void index_regions(struct rig *rig)
{
	list_regions(rig);
	uint32_t total = 0;
	for (size_t i = 0; i < G_N_ELEMENTS(rig->lists); i++) {
		uint32_t count = rig->lists[i].count;
		rig->lists[i] = (struct bank_span){total, 0};
		total += count;
	}
	rig->listed = resident_alloc(total * sizeof(uint32_t));
	list_regions(rig);
}

struct rig *rig_create(const GPtrArray *segments)
{
	struct rig *rig = g_rc_box_new0(struct rig);
	rig->segments = g_ptr_array_ref((GPtrArray *)segments);
	if (bank_view(segments->pdata[0], &rig->bank) < 0 || !view_samples(rig)) {
		rig_unref(rig);
		return NULL;
	}
	index_regions(rig);
	rig->buses = resident_alloc(rig->bank.counts[BANK_STRIPS] * sizeof(struct bus));
	return rig;
}

bool rig_plays(const struct rig *rig, const GPtrArray *segments)
{
	return rig->segments->len == segments->len &&
	       memcmp(rig->segments->pdata, segments->pdata, segments->len * sizeof(void *)) == 0;
}
