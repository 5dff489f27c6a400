/* A preset's channels, instruments and layers as strips of the mixer. */
#include <string.h>

#include "loader/bank/kit.h"
#include "model/error.h"
#include "model/mix.h"

struct reader {
	struct draft *draft;
	const struct yaml_tree *tree; /* the preset's; the kit's where there is none */
	struct kit *kit;
	GHashTable *channel_keys;
	GArray *appearances;
};

/* One instrument in one channel. With its layers apart, an instrument has several. */
struct appearance {
	struct kit_instrument *instrument;
	uint32_t strip;
	bool tuned;
};

static struct bank_strip *strip_at(const struct reader *reader, uint32_t index)
{
	return &g_array_index(reader->draft->tables[BANK_STRIPS], struct bank_strip, index);
}

/* What `node`, which may be NULL, says of a strip that has its defaults. */
static bool read_settings(const struct reader *reader, const yaml_node_t *node, uint32_t index,
			  GError **error)
{
	struct bank_strip *strip = strip_at(reader, index);
	const char *name = NULL;
	double level = strip->level;
	double pan = strip->pan;
	if (!yaml_read_text(reader->tree, node, "name", &name, error) ||
	    !yaml_read_number(reader->tree, node, "level", 0, mix_knobs[MIX_LEVEL].max, &level,
			      error) ||
	    !yaml_read_number(reader->tree, node, "pan", -1, 1, &pan, error))
		return false;
	strip->name = name ? draft_text(reader->draft, name) : strip->name;
	strip->level = (float)level;
	strip->pan = (float)pan;
	return preset_read_effects(reader->draft, reader->tree, node, &strip->effects, error);
}

static bool add_strip(const struct reader *reader, struct bank_strip strip, const char *path,
		      const char *name, const yaml_node_t *node, uint32_t *index, GError **error)
{
	if (reader->draft->tables[BANK_STRIPS]->len >= BANK_MAX_STRIPS - BANK_PAIRS)
		return fail(error,
			    "%s: a mixer may have %d channels, instruments and layers in all",
			    reader->tree->file, BANK_MAX_STRIPS - BANK_PAIRS);
	strip.knobs = 1U << MIX_LEVEL | 1U << MIX_PAN |
		      (strip.kind == STRIP_INSTRUMENT ? 1U << MIX_PITCH : 0);
	strip.path = draft_text(reader->draft, path);
	strip.name = draft_text(reader->draft, name);
	*index = draft_append(reader->draft, BANK_STRIPS, &strip);
	return read_settings(reader, node, *index, error);
}

static bool add_layer(const struct reader *reader, const struct appearance *owner,
		      struct kit_layer *layer, const yaml_node_t *node, GError **error)
{
	g_autofree char *path = g_strconcat(owner->instrument->key, ".", layer->key, NULL);
	struct bank_strip strip = {STRIP_LAYER, owner->strip, .note = owner->instrument->note,
				   .level = (float)layer->level, .pan = (float)layer->pan};
	return add_strip(reader, strip, path, layer->name, node, &layer->strip, error);
}

static bool read_key(const struct reader *reader, const yaml_node_t *node, const char *known,
		     const char **key, GError **error)
{
	return yaml_check_keys(reader->tree, node, known, reader->draft, error) &&
	       yaml_read_text(reader->tree, node, "key", key, error) &&
	       (*key || yaml_fail(reader->tree, node, error, "`key` is missing"));
}

static bool read_layer(const struct reader *reader, const struct appearance *owner,
		       const yaml_node_t *node, GError **error)
{
	struct kit_instrument *instrument = owner->instrument;
	const char *key = NULL;
	if (!read_key(reader, node, "key name level pan fxs", &key, error))
		return false;
	for (struct kit_layer *layer = instrument->layers;
	     layer < instrument->layers + instrument->layer_count; layer++) {
		if (g_strcmp0(layer->key, key) != 0)
			continue;
		if (layer->strip != NO_STRIP)
			return yaml_fail(reader->tree, node, error,
					 "layer \"%s\" of \"%s\" is listed twice", key,
					 instrument->key);
		return add_layer(reader, owner, layer, node, error);
	}
	return yaml_fail(reader->tree, node, error, "instrument \"%s\" has no layer \"%s\" in %s",
			 instrument->key, key, reader->kit->tree->file);
}

static bool read_tunes(const struct reader *reader, const yaml_node_t *node,
		       struct appearance *appearance, GError **error)
{
	g_autoptr(GPtrArray) tunes = g_ptr_array_new();
	if (!yaml_read_mappings(reader->tree, node, "tunes", tunes, error))
		return false;
	for (size_t i = 0; i < tunes->len; i++) {
		const char *type = "";
		double value = 0;
		if (!yaml_check_keys(reader->tree, tunes->pdata[i], "type value", reader->draft,
				     error) ||
		    !yaml_read_text(reader->tree, tunes->pdata[i], "type", &type, error))
			return false;
		if (strcmp(type, "pitch") != 0)
			return yaml_fail(
				reader->tree, tunes->pdata[i], error,
				"a tune's `type` must be pitch, not \"%s\"; effects go in `fxs`",
				type);
		if (!yaml_read_number(reader->tree, tunes->pdata[i], "value",
				      mix_knobs[MIX_PITCH].min, mix_knobs[MIX_PITCH].max, &value,
				      error))
			return false;
		strip_at(reader, appearance->strip)->semitones += (float)value;
		appearance->tuned = true;
	}
	return true;
}

/* All of an instrument's layers have one pitch, in whatever channels they are. */
static bool agree_with_earlier(const struct reader *reader, const yaml_node_t *node,
			       struct appearance *own, bool lists_layers, GError **error)
{
	for (size_t i = 0; i < reader->appearances->len; i++) {
		struct appearance *other =
			&g_array_index(reader->appearances, struct appearance, i);
		if (other->instrument != own->instrument)
			continue;
		float *theirs = &strip_at(reader, other->strip)->semitones;
		float *ours = &strip_at(reader, own->strip)->semitones;
		if (!lists_layers)
			return yaml_fail(reader->tree, node, error,
					 "instrument \"%s\" is listed twice", own->instrument->key);
		if (own->tuned && other->tuned && *ours != *theirs)
			return yaml_fail(
				reader->tree, node, error,
				"instrument \"%s\" has another pitch in an earlier channel",
				own->instrument->key);
		*ours = *theirs = own->tuned ? *ours : *theirs;
	}
	return true;
}

static bool add_instrument(const struct reader *reader, struct kit_instrument *instrument,
			   uint32_t parent, const yaml_node_t *node, GError **error)
{
	struct appearance appearance = {instrument};
	struct bank_strip strip = {STRIP_INSTRUMENT, parent, .note = instrument->note,
				   .level = (float)instrument->level,
				   .pan = (float)instrument->pan};
	g_autoptr(GPtrArray) layers = g_ptr_array_new();
	if (!add_strip(reader, strip, instrument->key, instrument->name, node, &appearance.strip,
		       error) ||
	    !read_tunes(reader, node, &appearance, error) ||
	    !yaml_read_mappings(reader->tree, node, "layers", layers, error) ||
	    !agree_with_earlier(reader, node, &appearance, layers->len > 0, error))
		return false;
	g_array_append_val(reader->appearances, appearance);
	for (size_t i = 0; i < layers->len; i++) {
		if (!read_layer(reader, &appearance, layers->pdata[i], error))
			return false;
	}
	return true;
}

static bool read_instrument(const struct reader *reader, uint32_t channel, const yaml_node_t *node,
			    GError **error)
{
	const char *key = NULL;
	if (!read_key(reader, node, "key name level pan tunes layers fxs", &key, error))
		return false;
	for (size_t i = 0; i < reader->kit->instruments->len; i++) {
		if (strcmp(kit_at(reader->kit, i)->key, key) == 0)
			return add_instrument(reader, kit_at(reader->kit, i), channel, node, error);
	}
	return yaml_fail(reader->tree, node, error, "%s has no instrument \"%s\"",
			 reader->kit->tree->file, key);
}

static bool read_channel(const struct reader *reader, const yaml_node_t *node, GError **error)
{
	const char *key = NULL;
	int output = 1;
	g_autoptr(GPtrArray) instruments = g_ptr_array_new();
	if (!read_key(reader, node, "key name level pan output fxs instruments", &key, error) ||
	    !yaml_read_integer(reader->tree, node, "output", 1, BANK_PAIRS, &output, error) ||
	    !yaml_read_mappings(reader->tree, node, "instruments", instruments, error))
		return false;
	if (!g_hash_table_add(reader->channel_keys, (void *)key))
		return yaml_fail(reader->tree, node, error, "there are two channels \"%s\"", key);
	g_autofree char *path = g_strconcat("channel.", key, NULL);
	struct bank_strip strip = {STRIP_CHANNEL, draft_output(reader->draft, (uint32_t)output - 1),
				   .level = 1};
	uint32_t index = 0;
	bool read = add_strip(reader, strip, path, key, node, &index, error);
	for (size_t i = 0; read && i < instruments->len; i++)
		read = read_instrument(reader, index, instruments->pdata[i], error);
	return read;
}

static bool read_outputs(const struct reader *reader, GError **error)
{
	g_autoptr(GPtrArray) outputs = g_ptr_array_new();
	bool seen[BANK_PAIRS + 1] = {0};
	bool read = yaml_read_mappings(reader->tree, reader->tree->root, "outputs", outputs, error);
	for (size_t i = 0; read && i < outputs->len; i++) {
		const yaml_node_t *node = outputs->pdata[i];
		int pair = (int)MIN(i + 1, BANK_PAIRS);
		read = yaml_check_keys(reader->tree, node, "key output name level fxs",
				       reader->draft, error) &&
		       yaml_read_integer(reader->tree, node, "key", 1, BANK_PAIRS, &pair, error) &&
		       yaml_read_integer(reader->tree, node, "output", 1, BANK_PAIRS, &pair,
					 error) &&
		       (!seen[pair] ||
			yaml_fail(reader->tree, node, error, "output %d is listed twice", pair)) &&
		       read_settings(reader, node, draft_output(reader->draft, (uint32_t)pair - 1),
				     error);
		seen[CLAMP(pair, 0, BANK_PAIRS)] = true;
	}
	return read;
}

/* Layers that the preset does not list play as the kit has them, where their instrument first is.
 */
static bool add_remaining_layers(const struct reader *reader, GError **error)
{
	for (size_t i = 0; i < reader->appearances->len; i++) {
		const struct appearance *owner =
			&g_array_index(reader->appearances, struct appearance, i);
		for (size_t l = 0; l < owner->instrument->layer_count; l++) {
			struct kit_layer *layer = &owner->instrument->layers[l];
			if (!layer->key)
				layer->strip = owner->strip;
			else if (layer->strip == NO_STRIP &&
				 !add_layer(reader, owner, layer, NULL, error))
				return false;
		}
	}
	for (size_t i = 0; i < reader->kit->instruments->len; i++) {
		if (kit_at(reader->kit, i)->layers[0].strip == NO_STRIP)
			draft_warn(reader->draft,
				   "%s: instrument \"%s\" is in no channel, and is silent",
				   reader->tree->file, kit_at(reader->kit, i)->key);
	}
	return true;
}

static struct kit *load_kit(struct draft *draft, const struct yaml_tree *tree, const char *path,
			    GError **error)
{
	const char *name = NULL;
	if (!yaml_read_text(tree, tree->root, "kit", &name, error))
		return NULL;
	g_autofree char *folder = g_path_get_dirname(path);
	g_autofree char *found = name ? locator_find_at_path(draft->locator, folder, name) : NULL;
	if (found)
		return kit_load(draft, found, error);
	if (name)
		yaml_set_error(tree, yaml_field(tree, tree->root, "kit"), error,
			       "kit \"%s\" not found; its path is taken from the preset's folder",
			       name);
	else
		yaml_set_error(tree, tree->root, error,
			       "`kit` is missing: a preset names the kit that it is for");
	return NULL;
}

struct kit *preset_add_strips(struct draft *draft, const struct yaml_tree *tree, const char *path,
			      GError **error)
{
	g_autoptr(GHashTable) keys = g_hash_table_new(g_str_hash, g_str_equal);
	g_autoptr(GArray) appearances = g_array_new(false, false, sizeof(struct appearance));
	g_autoptr(GPtrArray) channels = g_ptr_array_new();
	struct reader reader = {draft, tree, load_kit(draft, tree, path, error), keys, appearances};
	bool read = reader.kit &&
		    yaml_check_keys(tree, tree->root, "version name kit channels outputs", draft,
				    error) &&
		    yaml_read_mappings(tree, tree->root, "channels", channels, error) &&
		    (channels->len ||
		     yaml_fail(tree, tree->root, error, "a preset needs `channels`")) &&
		    read_outputs(&reader, error);
	for (size_t i = 0; read && i < channels->len; i++)
		read = read_channel(&reader, channels->pdata[i], error);
	return read && add_remaining_layers(&reader, error) ? reader.kit : NULL;
}

bool kit_add_plain_strips(struct draft *draft, struct kit *kit, GError **error)
{
	g_autoptr(GArray) appearances = g_array_new(false, false, sizeof(struct appearance));
	struct reader reader = {draft, kit->tree, kit, NULL, appearances};
	for (size_t i = 0; i < kit->instruments->len; i++) {
		if (!add_instrument(&reader, kit_at(kit, i), draft_output(draft, 0), NULL, error))
			return false;
	}
	return add_remaining_layers(&reader, error);
}
