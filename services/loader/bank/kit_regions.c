/* What a kit's layers play: sound files, or regions of its bank. */
#include <string.h>

#include "loader/bank/bank_file.h"
#include "loader/bank/kit.h"
#include "loader/bank/region.h"
#include "model/error.h"

/* A kit's choke groups are numbered apart from its bank's. */
#define FIRST_CHOKE_GROUP 0x4b000000
#define MAX_SAMPLES 127

struct slot {
	struct draft *draft;
	const struct kit *kit;
	const struct kit_instrument *instrument;
	const struct kit_layer *layer;
	const yaml_node_t *samples;
};

/* A single value is a list of one. */
static size_t list_count(const yaml_node_t *node)
{
	return node && node->type != YAML_SEQUENCE_NODE ? 1 : yaml_count(node);
}

static const yaml_node_t *list_item(const struct slot *slot, const yaml_node_t *node, size_t index)
{
	return node->type == YAML_SEQUENCE_NODE ? yaml_item(slot->kit->tree, node, index) : node;
}

static void claim(const struct slot *slot, struct bank_region *region)
{
	region->low_key = region->high_key = (uint8_t)slot->instrument->note;
	region->strip = slot->layer->strip;
	if (slot->instrument->choke) {
		region->group = region->off_by = FIRST_CHOKE_GROUP + slot->instrument->choke;
		region->off_seconds = CHOKE_SECONDS;
		region->spares_own_key = true;
	}
}

static bool add_zone(const struct slot *slot, size_t zone, GError **error)
{
	struct draft *draft = slot->draft;
	const yaml_node_t *turns = list_item(slot, slot->samples, zone);
	g_autofree char *folder = g_path_get_dirname(slot->kit->path);
	for (size_t turn = 0; turn < MIN(list_count(turns), MAX_SAMPLES); turn++) {
		const yaml_node_t *name = list_item(slot, turns, turn);
		if (!yaml_scalar(name))
			return yaml_fail(slot->kit->tree, name, error,
					 "`samples` must be the names of files");
		g_autofree char *place = yaml_place(slot->kit->tree, name);
		struct draft_region region = region_begin(
			draft, draft_find_sound(draft, folder, yaml_scalar(name), place));
		claim(slot, &region.region);
		region.region.loop = BANK_LOOP_ONE_SHOT;
		region.region.low_velocity = (uint8_t)(127 * zone / list_count(slot->samples) + 1);
		region.region.high_velocity =
			(uint8_t)(127 * (zone + 1) / list_count(slot->samples));
		region_take_turn(draft, &region.region, (int)turn,
				 (int)MIN(list_count(turns), MAX_SAMPLES));
		region_add_channel_controls(draft);
		region_scale(draft, SOURCE_VELOCITY, curve_of_power(draft, 1, 1));
		if (!region_finish(draft, &region, error))
			return false;
	}
	return true;
}

static bool add_files(const struct slot *slot, GError **error)
{
	size_t count = list_count(slot->samples);
	if (count == 0 || count > MAX_SAMPLES)
		return yaml_fail(slot->kit->tree, slot->layer->node, error,
				 "\"%s\" needs from 1 to %d `samples`, or the kit a bank `file`",
				 slot->layer->key ? slot->layer->key : slot->instrument->key,
				 MAX_SAMPLES);
	for (size_t zone = 0; zone < count; zone++) {
		if (!add_zone(slot, zone, error))
			return false;
	}
	return true;
}

/* The ways in which a layer picks among the regions of its note, in the order they are tried. */

static bool has_listed_sample(const struct slot *slot, const GPtrArray *all,
			      const struct draft_region *region)
{
	for (size_t i = 0; i < MIN(list_count(slot->samples), MAX_SAMPLES); i++) {
		const char *pattern = yaml_scalar(list_item(slot, slot->samples, i));
		const char *slash = pattern ? strrchr(pattern, '/') : NULL;
		if (pattern &&
		    g_pattern_match_simple(slash ? slash + 1 : pattern, region->sound->name))
			return true;
	}
	return false;
}

static bool is_any(const struct slot *slot, const GPtrArray *all, const struct draft_region *region)
{
	return !slot->samples && (!slot->layer->key || slot->layer->note != slot->instrument->note);
}

static bool has_own_label(const struct slot *slot, const GPtrArray *all,
			  const struct draft_region *region)
{
	g_autofree char *label = kit_key_for(region->layer);
	g_autofree char *key = kit_key_for(slot->layer->key ? slot->layer->key : "");
	g_autofree char *name = kit_key_for(slot->layer->name);
	return !slot->samples && label[0] && (strcmp(label, key) == 0 || strcmp(label, name) == 0);
}

static bool has_own_word(const struct slot *slot, const GPtrArray *all,
			 const struct draft_region *region)
{
	g_autofree char *valid = g_utf8_make_valid(region->sound->name, -1);
	g_autofree char *sample = kit_key_for(valid);
	g_autofree char *words = g_strconcat("_", sample, "_", NULL);
	const char *own[] = {slot->layer->key, slot->layer->name};
	for (size_t i = 0; !slot->samples && own[0] && i < G_N_ELEMENTS(own); i++) {
		g_autofree char *key = kit_key_for(own[i]);
		g_autofree char *word = g_strconcat("_", key, "_", NULL);
		if (strstr(words, word))
			return true;
	}
	return false;
}

/* The kit's Nth layer is the bank's Nth. */
static bool has_own_rank(const struct slot *slot, const GPtrArray *all,
			 const struct draft_region *region)
{
	g_autoptr(GHashTable) earlier = g_hash_table_new(g_str_hash, g_str_equal);
	for (size_t i = 0; i < all->len; i++) {
		const char *label = ((const struct draft_region *)all->pdata[i])->layer;
		if (strcmp(label, region->layer) == 0)
			break;
		g_hash_table_add(earlier, (void *)label);
	}
	return !slot->samples &&
	       g_hash_table_size(earlier) == (guint)(slot->layer - slot->instrument->layers);
}

static size_t add_from_bank(const struct slot *slot, const GArray *bank)
{
	static bool (*const ways[])(const struct slot *, const GPtrArray *,
				    const struct draft_region *) = {
		has_listed_sample, is_any, has_own_label, has_own_word, has_own_rank};
	g_autoptr(GPtrArray) all = g_ptr_array_new();
	for (size_t i = 0; i < bank->len; i++) {
		struct draft_region *region = &g_array_index(bank, struct draft_region, i);
		if (region->region.trigger != TRIGGER_CONTROLLER &&
		    region->region.low_key <= slot->layer->note &&
		    slot->layer->note <= region->region.high_key)
			g_ptr_array_add(all, region);
	}
	size_t count = 0;
	for (size_t way = 0; count == 0 && way < G_N_ELEMENTS(ways); way++) {
		for (size_t i = 0; i < all->len && slot->draft->regions->len <= BANK_MAX_REGIONS;
		     i++) {
			struct draft_region region = *(struct draft_region *)all->pdata[i];
			if (!ways[way](slot, all, &region))
				continue;
			region.region.key_shift =
				(int8_t)(slot->layer->note - slot->instrument->note);
			claim(slot, &region.region);
			g_array_append_val(slot->draft->regions, region);
			count++;
		}
	}
	return count;
}

static bool add_layer(const struct slot *slot, const GArray *bank, GError **error)
{
	if (bank && add_from_bank(slot, bank))
		return slot->draft->regions->len <= BANK_MAX_REGIONS ||
		       fail(error, "it is too large: a kit may have %d regions", BANK_MAX_REGIONS);
	if (!bank || slot->samples)
		return add_files(slot, error);
	/* The regions of a sample that is missing are missing too, and that has been said. */
	return slot->draft->missing_count ||
	       yaml_fail(slot->kit->tree, slot->layer->node, error,
			 "\"%s\" has nothing for %s \"%s\" on note %d", slot->kit->file,
			 slot->layer->key ? "layer" : "instrument",
			 slot->layer->key ? slot->layer->key : slot->instrument->key,
			 slot->layer->note);
}

static void check_engine(struct draft *draft, const struct kit *kit)
{
	static const char *const formats[] = {"sf2", "sfz", "gig", "hydrogen", NULL};
	if (g_strv_contains(formats, kit->engine) && strcmp(kit->engine, draft->format) != 0)
		draft_warn(draft, "%s: `engine` is %s, but \"%s\" is %s", kit->tree->file,
			   kit->engine, kit->file, draft->format);
}

/* Returns the bank's regions, of which the draft keeps only those that controllers trigger. */
static GArray *read_bank(struct draft *draft, const struct kit *kit, GError **error)
{
	const yaml_node_t *node = yaml_field(kit->tree, kit->tree->root, "file");
	g_autofree char *folder = g_path_get_dirname(kit->path);
	g_autofree char *found = locator_find(draft->locator, folder, kit->file);
	g_autofree char *path =
		found ? g_steal_pointer(&found)
		      : bank_file_stand_in(draft->locator, folder, kit->file, draft->problems);
	g_autoptr(GError) cause = NULL;
	struct program_choice own = draft->choice;
	draft->choice = (struct program_choice){kit->program, true};
	if (!path || !bank_file_read_regions(draft, path, &cause)) {
		yaml_set_error(kit->tree, node, error, "bank \"%s\": %s", kit->file,
			       cause ? cause->message : "not found; add its folder with --library");
		return NULL;
	}
	draft->choice = own;
	check_engine(draft, kit);
	GArray *bank = g_array_copy(draft->regions);
	g_array_set_size(draft->regions, 0);
	for (size_t i = 0; i < bank->len; i++) {
		const struct draft_region *region = &g_array_index(bank, struct draft_region, i);
		g_array_append_vals(draft->regions, region,
				    region->region.trigger == TRIGGER_CONTROLLER);
	}
	return bank;
}

bool kit_add_regions(struct draft *draft, const struct kit *kit, GError **error)
{
	g_autoptr(GArray) bank = kit->file[0] ? read_bank(draft, kit, error) : NULL;
	if (kit->file[0] && !bank)
		return false;
	for (size_t i = 0; i < kit->instruments->len; i++) {
		const struct kit_instrument *instrument = kit_at(kit, i);
		for (const struct kit_layer *layer = instrument->layers;
		     layer < instrument->layers + instrument->layer_count; layer++) {
			struct slot slot = {draft, kit, instrument, layer,
					    yaml_field(kit->tree, layer->node, "samples")};
			if (layer->strip != NO_STRIP && !add_layer(&slot, bank, error))
				return false;
		}
	}
	return true;
}
