#include "loader/bank/kit_write.h"

#include <string.h>

#include "model/error.h"
#include "model/number.h"

#define PROBE_VELOCITY 100

static void put(GString *out, const char *start, const char *text)
{
	g_string_append(out, start);
	yaml_append_text(out, text);
	g_string_append_c(out, '\n');
}

static void put_balance(GString *out, const char *indent, double level, double pan)
{
	g_string_append_printf(out, "%slevel: %s\n%span: %s\n", indent, number_format(level).text,
			       indent, number_format(pan).text);
}

static GPtrArray *regions_on(const struct draft *draft, int note)
{
	GPtrArray *found = g_ptr_array_new();
	for (size_t i = 0; i < draft->regions->len; i++) {
		struct draft_region *region =
			&g_array_index(draft->regions, struct draft_region, i);
		if (region->region.trigger != TRIGGER_CONTROLLER &&
		    region->region.low_key <= note && note <= region->region.high_key)
			g_ptr_array_add(found, region);
	}
	return found;
}

/* Whether one ordinary stroke starts it. */
static bool answers_probe(const struct draft *draft, const struct bank_region *region)
{
	for (uint32_t i = 0; i < region->conditions.count; i++) {
		const struct bank_condition *condition =
			&g_array_index(draft->tables[BANK_CONDITIONS], struct bank_condition,
				       region->conditions.first + i);
		float value = condition->source < SOURCE_SHARED_COUNT
				      ? draft->header.initial[condition->source]
				      : 0;
		if (value < condition->low || value > condition->high)
			return false;
	}
	return region->trigger == TRIGGER_ATTACK && region->turn == 0 &&
	       region->low_velocity <= PROBE_VELOCITY && PROBE_VELOCITY <= region->high_velocity;
}

/* Labels are layers if they sound together, and not if they are velocities or turns of one sound.
 */
static GPtrArray *layers_of(const struct draft *draft, const GPtrArray *regions)
{
	GPtrArray *labels = g_ptr_array_new();
	g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	g_autoptr(GHashTable) sounding = g_hash_table_new(g_str_hash, g_str_equal);
	for (size_t i = 0; i < regions->len && labels->len <= KIT_MAX_LAYERS; i++) {
		const struct draft_region *region = regions->pdata[i];
		if (!g_ptr_array_find_with_equal_func(labels, region->layer, g_str_equal, NULL)) {
			g_ptr_array_add(labels, (void *)region->layer);
			g_hash_table_add(keys, kit_key_for(region->layer));
		}
		if (answers_probe(draft, &region->region))
			g_hash_table_add(sounding, (void *)region->layer);
	}
	if (labels->len < 2 || labels->len > KIT_MAX_LAYERS ||
	    g_hash_table_size(sounding) != labels->len || g_hash_table_size(keys) != labels->len ||
	    g_hash_table_contains(keys, ""))
		g_ptr_array_set_size(labels, 0);
	return labels;
}

static char *name_of(const struct draft *draft, const struct draft_region *region, int note,
		     bool layered)
{
	const struct bank_program *program = &g_array_index(
		draft->tables[BANK_PROGRAMS], struct bank_program, draft->header.program);
	if (region->title[0])
		return g_strdup(region->title);
	if (strcmp(draft->format, "sf2") == 0 && program->drums && drum_name_of(note))
		return g_strdup(drum_name_of(note));
	if (strcmp(draft->format, "sfz") == 0 && !layered && region->layer[0] &&
	    !g_str_has_prefix(region->layer, "Group "))
		return g_strdup(region->layer);
	g_autoptr(GRegex) clutter = g_regex_new(
		"^\\d+[-_ ]+|([-_ ]+(v|rr)?\\d*)*(\\([LR]\\))?(\\.\\w{3,4})?$", 0, 0, NULL);
	g_autofree char *sample = g_utf8_make_valid(region->sound->name, -1);
	g_autofree char *name = g_regex_replace_literal(clutter, sample, -1, 0, "", 0, NULL);
	return name && name[0] ? g_steal_pointer(&name) : g_strdup_printf("Note %d", note);
}

static void put_instrument(GString *out, const struct draft *draft, const GPtrArray *regions,
			   int note, GHashTable *keys)
{
	g_autoptr(GPtrArray) layers = layers_of(draft, regions);
	g_autofree char *name = name_of(draft, regions->pdata[0], note, layers->len > 0);
	char *key = kit_key_for(name);
	while (!key[0] || g_hash_table_contains(keys, key)) {
		g_autofree char *taken = key;
		key = g_strdup_printf("%s_%d", taken[0] ? taken : "note", note);
	}
	g_hash_table_add(keys, key);
	put(out, "- key: ", key);
	put(out, "  name: ", name);
	g_string_append_printf(out, "  note: %d\n  group: %s\n%s", note, drum_group_of(name, note),
			       layers->len ? "  layers:\n" : "");
	for (size_t i = 0; i < layers->len; i++) {
		g_autofree char *layer_key = kit_key_for(layers->pdata[i]);
		put(out, "  - key: ", layer_key);
		put(out, "    name: ", layers->pdata[i]);
		put_balance(out, "    ", 1, 0);
	}
}

char *kit_text_for_bank(const struct draft *draft, const char *bank_name, GError **error)
{
	g_autoptr(GString) out = g_string_new("version: " G_STRINGIFY(KIT_VERSION) "\n");
	g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	const char *program = draft_program_name(draft, draft->header.program);
	put(out, "name: ", program);
	put(out, "engine: ", draft->format);
	put(out, "file: ", bank_name);
	if (draft->tables[BANK_PROGRAMS]->len > 1)
		put(out, "program: ", program);
	g_string_append(out, "instruments:\n");
	for (int note = 0; note < BANK_KEYS; note++) {
		g_autoptr(GPtrArray) regions = regions_on(draft, note);
		if (regions->len)
			put_instrument(out, draft, regions, note, keys);
	}
	if (g_hash_table_size(keys) == 0) {
		error_set(error, "no key of it plays anything");
		return NULL;
	}
	return g_string_free(g_steal_pointer(&out), false);
}

/* The name of the channel that an instrument goes to. The caller frees it. */
static char *channel_of(const struct kit *kit, const struct kit_instrument *instrument,
			enum preset_mode mode)
{
	if (mode != PRESET_GROUPS)
		return g_strdup(mode == PRESET_SEPARATE ? instrument->name
				: kit->name[0]          ? kit->name
							: "Kit");
	const char *other = drum_groups[DRUM_GROUPS - 1];
	if (instrument->group[0])
		return drum_group_of(instrument->group, -1) != other
			       ? g_strdup(drum_group_of(instrument->group, -1))
			       : g_utf8_strup(instrument->group, -1);
	g_autofree char *clues = g_strconcat(instrument->key, " ", instrument->name, NULL);
	return g_strdup(drum_group_of(clues, instrument->note));
}

static void put_member(GString *out, const struct kit_instrument *instrument)
{
	put(out, "  - key: ", instrument->key);
	put(out, "    name: ", instrument->name);
	put_balance(out, "    ", instrument->level, instrument->pan);
	g_string_append(out, "    tunes:\n    - {type: pitch, value: 0}\n");
	for (size_t i = 0; kit_is_layered(instrument) && i < instrument->layer_count; i++) {
		put(out, i ? "    - key: " : "    layers:\n    - key: ", instrument->layers[i].key);
		put(out, "      name: ", instrument->layers[i].name);
		put_balance(out, "      ", instrument->layers[i].level, instrument->layers[i].pan);
	}
}

/* Writes the channel of this name with its instruments from `first` on, and crosses them off. */
static void put_channel(GString *out, const struct kit *kit, GPtrArray *channels, const char *name,
			size_t first, size_t end, int *count)
{
	bool begun = false;
	for (size_t i = first; i < end; i++) {
		if (g_strcmp0(channels->pdata[i], name) != 0)
			continue;
		if (!begun) {
			g_string_append_printf(out, "- key: %d\n", ++*count);
			put(out, "  name: ", name);
			put_balance(out, "  ", 1, 0);
			g_string_append(out, "  instruments:\n");
		}
		begun = true;
		put_member(out, kit_at(kit, i));
		g_clear_pointer(&channels->pdata[i], g_free);
	}
}

char *preset_text_for_kit(const struct kit *kit, const char *kit_name, enum preset_mode mode,
			  GError **error)
{
	g_autoptr(GPtrArray) channels = g_ptr_array_new_with_free_func(g_free);
	for (size_t i = 0; i < kit->instruments->len; i++) {
		if (mode == PRESET_SINGLE && kit_is_layered(kit_at(kit, i))) {
			yaml_set_error(kit->tree, kit_at(kit, i)->node, error,
				       "instrument \"%s\" has layers, so the kit cannot go in a "
				       "single channel; use --mode separate or groups",
				       kit_at(kit, i)->key);
			return NULL;
		}
		g_ptr_array_add(channels, channel_of(kit, kit_at(kit, i), mode));
	}
	GString *out = g_string_new("version: " G_STRINGIFY(KIT_VERSION) "\n");
	put(out, "name: ", kit->name[0] ? kit->name : "Preset");
	put(out, "kit: ", kit_name);
	g_string_append(out, "channels:\n");
	int count = 0;
	for (size_t i = 0; mode == PRESET_GROUPS && i < DRUM_GROUPS; i++)
		put_channel(out, kit, channels, drum_groups[i], 0, channels->len, &count);
	for (size_t i = 0; i < channels->len; i++) {
		g_autofree char *name = g_strdup(channels->pdata[i]);
		if (name)
			put_channel(out, kit, channels, name, i,
				    mode == PRESET_SEPARATE ? i + 1 : channels->len, &count);
	}
	return g_string_free(out, false);
}
