/* SoundFont 2 files, parsed by libinstpatch. This half finds the zones of a preset. */
#include "loader/bank/sf2.h"

#include "ipc/text.h"
#include "loader/bank/bank_file.h"
#include "model/error.h"

#define DRUM_BANK 128
#define READ_FRAMES 16384

/* A zone's generators and modulators over those of its global zone. */
struct layer {
	IpatchSF2GenArray generators;
	GArray *modulators;
};

static bool decode(const struct sound *sound, struct shm_store *store, struct shm_segment **segment,
		   GError **error)
{
	const IpatchSF2Sample *source = sound->source;
	IpatchSample *data = IPATCH_SAMPLE(source->sample_data);
	guint frames = ipatch_sample_get_size(data, NULL);
	struct sample sample;
	if (sample_allocate(store, 1, frames, source->rate, segment, &sample) < 0)
		return fail(error, SHM_NO_ROOM);
	for (guint done = 0; done < frames; done += READ_FRAMES) {
		if (!ipatch_sample_read_transform(
			    data, done, MIN(frames - done, READ_FRAMES), sample.channels[0] + done,
			    IPATCH_SAMPLE_FLOAT | IPATCH_SAMPLE_MONO | IPATCH_SAMPLE_ENDIAN_HOST,
			    IPATCH_SAMPLE_UNITY_CHANNEL_MAP, NULL)) {
			g_clear_pointer(segment, shm_segment_unref);
			return fail(error, "its sound cannot be read");
		}
	}
	return true;
}

static void override_modulators(GArray *modulators, const GSList *list)
{
	for (; list; list = list->next) {
		const IpatchSF2Mod *modulator = list->data;
		guint i = 0;
		while (i < modulators->len &&
		       !IPATCH_SF2_MOD_ARE_IDENTICAL(&g_array_index(modulators, IpatchSF2Mod, i),
						     modulator))
			i++;
		g_array_set_size(modulators, MAX(modulators->len, i + 1));
		g_array_index(modulators, IpatchSF2Mod, i) = *modulator;
	}
}

static void override(struct layer *layer, const IpatchSF2GenArray *generators,
		     const GSList *modulators)
{
	for (unsigned i = 0; i < IPATCH_SF2_GEN_COUNT; i++) {
		if (IPATCH_SF2_GEN_ARRAY_TEST_FLAG(generators, i))
			layer->generators.values[i] = generators->values[i];
	}
	override_modulators(layer->modulators, modulators);
}

static const char *name_of(struct draft *draft, const char *raw)
{
	g_autofree char *name = text_decode_name(raw ? raw : "");
	return draft_name(draft, g_strstrip(name));
}

static const struct sound *add_sound(struct draft *draft, const char *path, IpatchSF2 *font,
				     IpatchSF2Sample *sample)
{
	g_autofree char *variant = g_strdup_printf("sf2 %d", g_slist_index(font->samples, sample));
	return draft_add_sound(draft, &(struct sound){(char *)name_of(draft, sample->name),
						      (char *)path, variant, decode, sample});
}

static bool add_up(struct sf2_zone *zone, const struct layer *outer, const struct layer *inner)
{
	const IpatchSF2GenAmount *offsets = outer->generators.values;
	for (unsigned i = 0; i < IPATCH_SF2_GEN_COUNT; i++) {
		zone->generators[i] = inner->generators.values[i].sword;
		if (ipatch_sf2_gen_is_valid(i, IPATCH_SF2_GEN_PROPS_PRESET))
			zone->generators[i] += offsets[i].sword;
	}
	zone->keys = inner->generators.values[IPATCH_SF2_GEN_NOTE_RANGE];
	zone->velocities = inner->generators.values[IPATCH_SF2_GEN_VELOCITY_RANGE];
	zone->modulators = g_array_append_vals(inner->modulators, outer->modulators->data,
					       outer->modulators->len);
	return ipatch_sf2_gen_range_intersect(&zone->keys, &offsets[IPATCH_SF2_GEN_NOTE_RANGE]) &&
	       ipatch_sf2_gen_range_intersect(&zone->velocities,
					      &offsets[IPATCH_SF2_GEN_VELOCITY_RANGE]);
}

static bool read_instrument(struct draft *draft, const char *path, IpatchSF2 *font,
			    const IpatchSF2Inst *instrument, const struct layer *outer,
			    GError **error)
{
	for (const GSList *each = instrument->zones; each; each = each->next) {
		const IpatchSF2Zone *source = each->data;
		IpatchSF2Sample *sample = (IpatchSF2Sample *)source->item;
		if (!sample || !sample->sample_data || sample->rate <= 0)
			continue;
		g_autoptr(GArray) modulators = g_array_new(false, false, sizeof(IpatchSF2Mod));
		struct layer inner = {.modulators = modulators};
		ipatch_sf2_gen_array_init(&inner.generators, false, false);
		sf2_add_default_modulators(modulators);
		override(&inner, &instrument->genarray, instrument->mods);
		override(&inner, &source->genarray, source->mods);
		struct sf2_zone zone = {.sample = sample};
		zone.frames = ipatch_sample_get_size(IPATCH_SAMPLE(sample->sample_data), NULL);
		if (!add_up(&zone, outer, &inner) || zone.frames == 0)
			continue;
		struct draft_region region =
			region_begin(draft, add_sound(draft, path, font, sample));
		region.layer = name_of(draft, instrument->name);
		sf2_convert_zone(draft, &zone, &region);
		if (!region_finish(draft, &region, error))
			return false;
	}
	return true;
}

static bool read_preset(struct draft *draft, const char *path, IpatchSF2 *font,
			const IpatchSF2Preset *preset, GError **error)
{
	for (const GSList *each = preset->zones; each; each = each->next) {
		const IpatchSF2Zone *zone = each->data;
		g_autoptr(GArray) modulators = g_array_new(false, false, sizeof(IpatchSF2Mod));
		struct layer outer = {.modulators = modulators};
		ipatch_sf2_gen_array_init(&outer.generators, true, false);
		override(&outer, &preset->genarray, preset->mods);
		override(&outer, &zone->genarray, zone->mods);
		if (zone->item &&
		    !read_instrument(draft, path, font, (IpatchSF2Inst *)zone->item, &outer, error))
			return false;
	}
	return true;
}

/* libinstpatch logs, under no domain, each harmless oddity, such as a sample without a loop. What
 * matters comes back as its error. */
static void on_log(const char *domain, GLogLevelFlags level, const char *message, void *unused)
{
}

static IpatchSF2 *load(struct draft *draft, const char *path, GError **error)
{
	ipatch_init();
	IpatchFile *file = IPATCH_FILE(ipatch_sf2_file_new());
	draft_keep(draft, file, g_object_unref);
	IpatchFileHandle *handle = ipatch_file_open(file, path, "r", error);
	if (!handle)
		return NULL;
	g_autoptr(GError) cause = NULL;
	guint handler =
		g_log_set_handler(NULL, G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING, on_log, NULL);
	IpatchSF2Reader *reader = ipatch_sf2_reader_new(handle);
	IpatchSF2 *font = ipatch_sf2_reader_load(reader, &cause);
	g_object_unref(reader);
	g_log_remove_handler(NULL, handler);
	if (font)
		draft_keep(draft, font, g_object_unref);
	else
		error_set(error, "it is damaged: %s",
			  cause ? cause->message : "it is not a SoundFont");
	return font;
}

static int compare_presets(const void *first, const void *second)
{
	const IpatchSF2Preset *a = first;
	const IpatchSF2Preset *b = second;
	return a->bank != b->bank ? a->bank - b->bank : a->program - b->program;
}

bool sf2_read(struct draft *draft, const char *path, GError **error)
{
	IpatchSF2 *font = load(draft, path, error);
	if (!font)
		return false;
	if (font->ver_major > 2)
		return fail(error, "its samples are compressed (SF3); use the SF2 version");
	if (!font->presets)
		return fail(error, "it has no presets");
	g_autoptr(GSList) presets = g_slist_sort(g_slist_copy(font->presets), compare_presets);
	for (const GSList *each = presets; each; each = each->next) {
		const IpatchSF2Preset *preset = each->data;
		draft_add_program(draft, name_of(draft, preset->name), preset->bank == DRUM_BANK);
	}
	return read_preset(draft, path, font,
			   g_slist_nth_data(presets, (guint)draft_choose_program(draft)), error);
}
