/* A draft into shared memory. A sample's segment is named after its file, and the table's after its
 * own bytes, so whatever two banks have in common is there once. */
#include <string.h>

#include "loader/bank/bank_file.h"
#include "model/error.h"

struct placed {
	uint32_t index;
	uint32_t frames; /* 0 if it could not be decoded */
};

struct publisher {
	struct draft *draft;
	struct decoding *decoding;
	GHashTable *placed; /* by struct sound */
	GError *last_error;
};

static uint32_t frames_of(const struct shm_segment *segment)
{
	struct sample sample;
	return sample_view(segment, &sample) == 0 ? (uint32_t)MIN(sample.frames, INT32_MAX / 2) : 0;
}

/* Returns its frames, or 0. */
static uint32_t publish_sound(struct decoding *decoding, const struct sound *sound, GError **error)
{
	g_autofree char *name = decoding_segment_name(sound->path, sound->variant);
	struct shm_segment *segment = NULL;
	if (shm_store_open(decoding->store, name, &sample_format, SHM_READ, &segment) == 0) {
		uint32_t frames = frames_of(segment);
		shm_segment_unref(segment);
		if (frames) {
			g_ptr_array_add(decoding->asset->segments, g_steal_pointer(&name));
			return frames;
		}
	}
	if (!sound->decode(sound, decoding->store, &segment, error))
		return 0;
	uint32_t frames = frames_of(segment);
	return decoding_publish(decoding, name, segment, error) ? frames : 0;
}

static const struct placed *place(struct publisher *publisher, const struct sound *sound)
{
	struct placed *placed = g_hash_table_lookup(publisher->placed, sound);
	if (placed)
		return placed;
	placed = g_new(struct placed, 1);
	g_hash_table_insert(publisher->placed, (void *)sound, placed);
	GError *error = NULL;
	placed->index = publisher->decoding->asset->segments->len;
	placed->frames = publish_sound(publisher->decoding, sound, &error);
	if (error) {
		draft_warn(publisher->draft, "sample \"%s\" cannot be played: %s", sound->name,
			   error->message);
		g_clear_error(&publisher->last_error);
		publisher->last_error = error;
	}
	return placed;
}

/* A loop that does not lie in the sample is no loop. */
static void fit(struct bank_region *region, const struct placed *placed)
{
	region->sample = placed->index;
	region->end = CLAMP(region->end, 1, placed->frames);
	region->loop_end = MIN(region->loop_end, region->end);
	if (region->loop_start < region->loop_end && region->loop_end - region->loop_start >= 2)
		return;
	region->loop_start = 0;
	region->loop_end = region->end;
	if (region->loop != BANK_LOOP_ONE_SHOT)
		region->loop = BANK_LOOP_NONE;
}

static void place_regions(struct publisher *publisher)
{
	struct draft *draft = publisher->draft;
	for (size_t i = 0; i < draft->regions->len; i++) {
		struct draft_region *region =
			&g_array_index(draft->regions, struct draft_region, i);
		const struct placed *placed = place(publisher, region->sound);
		if (!placed->frames)
			continue;
		fit(&region->region, placed);
		draft_append(draft, BANK_REGIONS, &region->region);
	}
	draft->header.sample_count = publisher->decoding->asset->segments->len;
}

/* The names of the samples count too, so that one name never stands for two sets of them. */
static char *table_name(GBytes *bytes, const GPtrArray *samples)
{
	g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
	g_checksum_update(checksum, g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes));
	for (size_t i = 0; i < samples->len; i++)
		g_checksum_update(checksum, samples->pdata[i], -1);
	return g_strdup_printf(ASSET_SEGMENT_PREFIX "%.24s", g_checksum_get_string(checksum));
}

static bool publish_table(const struct draft *draft, struct decoding *decoding, GError **error)
{
	struct bank bank = {.header = &draft->header};
	for (size_t i = 0; i < BANK_TABLE_COUNT; i++) {
		bank.tables[i] = draft->tables[i]->data;
		bank.counts[i] = draft->tables[i]->len;
	}
	g_autoptr(GBytes) bytes = bank_serialize(&bank);
	size_t size = 0;
	const void *data = g_bytes_get_data(bytes, &size);
	if (bank_parse(data, size, &bank) < 0)
		return fail(error, "it holds values that make no sense");
	GPtrArray *segments = decoding->asset->segments;
	g_autofree char *name = table_name(bytes, segments);
	if (!decoding_reuse(decoding, name, &bank_format)) {
		struct shm_segment *segment = NULL;
		int result = shm_store_allocate(decoding->store, &bank_format, size, &segment);
		if (result < 0)
			return fail(error, SHM_NO_ROOM ": %s", g_strerror(-result));
		memcpy(segment->data, data, size);
		if (!decoding_publish(decoding, name, segment, error))
			return false;
	}
	g_ptr_array_insert(segments, 0, g_ptr_array_steal_index(segments, segments->len - 1));
	return true;
}

bool draft_publish(struct draft *draft, struct decoding *decoding, GError **error)
{
	g_autoptr(GHashTable) placed = g_hash_table_new_full(NULL, NULL, NULL, g_free);
	struct publisher publisher = {draft, decoding, placed};
	place_regions(&publisher);
	g_autoptr(GError) last_error = publisher.last_error;
	if (last_error && draft->header.sample_count == 0)
		return fail(error, "%s", last_error->message);
	return publish_table(draft, decoding, error);
}
