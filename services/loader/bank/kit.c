#include "loader/bank/kit.h"

#include <string.h>

#include "ipc/text.h"
#include "loader/bank/bank_file.h"
#include "model/error.h"
#include "model/mix.h"

#define MAX_INSTRUMENTS 256

char *kit_key_for(const char *name)
{
	g_autofree char *lower = g_utf8_strdown(name, -1);
	GString *key = g_string_new(NULL);
	bool gap = false;
	for (const char *at = lower; *at; at = g_utf8_next_char(at)) {
		gunichar character = g_utf8_get_char(at);
		if (g_unichar_isalnum(character) && gap && key->len)
			g_string_append_c(key, '_');
		gap = !g_unichar_isalnum(character);
		if (!gap)
			g_string_append_unichar(key, character);
	}
	return g_string_free(key, false);
}

static bool read_identity(const struct yaml_tree *tree, const yaml_node_t *node, const char **key,
			  const char **name, GError **error)
{
	if (!yaml_read_text(tree, node, "key", key, error))
		return false;
	if (!*key || !**key)
		return yaml_fail(tree, node, error, "`key` is missing");
	*name = *key;
	return yaml_read_text(tree, node, "name", name, error);
}

static bool read_balance(const struct yaml_tree *tree, const yaml_node_t *node, double *level,
			 double *pan, GError **error)
{
	*level = 1;
	return yaml_read_number(tree, node, "level", 0, mix_knobs[MIX_LEVEL].max, level, error) &&
	       yaml_read_number(tree, node, "pan", -1, 1, pan, error);
}

static bool read_layer(struct draft *draft, const struct kit *kit,
		       struct kit_instrument *instrument, const yaml_node_t *node, GError **error)
{
	const struct yaml_tree *tree = kit->tree;
	struct kit_layer *layer = &instrument->layers[instrument->layer_count++];
	*layer = (struct kit_layer){.note = instrument->note, .node = node, .strip = NO_STRIP};
	if (!yaml_check_keys(tree, node, "key name level pan samples note", draft, error) ||
	    !read_identity(tree, node, &layer->key, &layer->name, error) ||
	    !read_balance(tree, node, &layer->level, &layer->pan, error) ||
	    !yaml_read_integer(tree, node, "note", 0, BANK_KEYS - 1, &layer->note, error))
		return false;
	for (const struct kit_layer *other = instrument->layers; other < layer; other++) {
		if (strcmp(other->key, layer->key) == 0)
			return yaml_fail(tree, node, error,
					 "instrument \"%s\" has two layers \"%s\"", instrument->key,
					 layer->key);
	}
	return true;
}

static bool read_layers(struct draft *draft, const struct kit *kit,
			struct kit_instrument *instrument, GError **error)
{
	const yaml_node_t *node = instrument->node;
	g_autoptr(GPtrArray) layers = g_ptr_array_new();
	if (!yaml_read_mappings(kit->tree, node, "layers", layers, error))
		return false;
	if (layers->len && yaml_field(kit->tree, node, "samples"))
		return yaml_fail(kit->tree, node, error,
				 "instrument \"%s\" has both `samples` and `layers`; keep one",
				 instrument->key);
	if (layers->len > KIT_MAX_LAYERS)
		return yaml_fail(kit->tree, node, error,
				 "instrument \"%s\" has more than %d layers", instrument->key,
				 KIT_MAX_LAYERS);
	for (size_t i = 0; i < layers->len; i++) {
		if (!read_layer(draft, kit, instrument, layers->pdata[i], error))
			return false;
	}
	if (layers->len == 0)
		instrument->layers[instrument->layer_count++] = (struct kit_layer){
			NULL, instrument->name, 1, 0, instrument->note, node, NO_STRIP};
	return true;
}

static bool read_instrument(struct draft *draft, struct kit *kit, const yaml_node_t *node,
			    GError **error)
{
	const struct yaml_tree *tree = kit->tree;
	struct kit_instrument instrument = {.group = "", .note = -1, .node = node};
	if (!yaml_check_keys(tree, node, "key name note group choke level pan samples layers",
			     draft, error) ||
	    !read_identity(tree, node, &instrument.key, &instrument.name, error) ||
	    !read_balance(tree, node, &instrument.level, &instrument.pan, error) ||
	    !yaml_read_text(tree, node, "group", &instrument.group, error) ||
	    !yaml_read_integer(tree, node, "note", 0, BANK_KEYS - 1, &instrument.note, error) ||
	    !yaml_read_integer(tree, node, "choke", 0, UINT16_MAX, &instrument.choke, error))
		return false;
	if (instrument.note < 0)
		return yaml_fail(tree, node, error, "instrument \"%s\" has no `note`",
				 instrument.key);
	for (size_t i = 0; i < kit->instruments->len; i++) {
		if (strcmp(kit_at(kit, i)->key, instrument.key) == 0)
			return yaml_fail(tree, node, error, "there are two instruments \"%s\"",
					 instrument.key);
	}
	if (!read_layers(draft, kit, &instrument, error))
		return false;
	g_array_append_val(kit->instruments, instrument);
	return true;
}

static void destroy(void *data)
{
	struct kit *kit = data;
	g_array_unref(kit->instruments);
	g_free(kit);
}

static bool check_version(const struct yaml_tree *tree, GError **error)
{
	int version = KIT_VERSION;
	return yaml_read_integer(tree, tree->root, "version", 1, INT32_MAX, &version, error) &&
	       (version <= KIT_VERSION ||
		yaml_fail(tree, yaml_field(tree, tree->root, "version"), error,
			  "version %d needs a newer Tactus; this one reads version %d", version,
			  KIT_VERSION));
}

static bool read_kit(struct draft *draft, struct kit *kit, GError **error)
{
	const struct yaml_tree *tree = kit->tree;
	g_autoptr(GPtrArray) instruments = g_ptr_array_new();
	if (yaml_field(tree, tree->root, "channels"))
		return yaml_fail(tree, tree->root, error, "it is a preset, not a kit");
	if (!check_version(tree, error) ||
	    !yaml_check_keys(tree, tree->root, "version name engine file program instruments",
			     draft, error) ||
	    !yaml_read_text(tree, tree->root, "name", &kit->name, error) ||
	    !yaml_read_text(tree, tree->root, "engine", &kit->engine, error) ||
	    !yaml_read_text(tree, tree->root, "file", &kit->file, error) ||
	    !yaml_read_text(tree, tree->root, "program", &kit->program, error) ||
	    !yaml_read_mappings(tree, tree->root, "instruments", instruments, error))
		return false;
	if (instruments->len == 0 || instruments->len > MAX_INSTRUMENTS)
		return yaml_fail(tree, tree->root, error, "a kit needs from 1 to %d `instruments`",
				 MAX_INSTRUMENTS);
	for (size_t i = 0; i < instruments->len; i++) {
		if (!read_instrument(draft, kit, instruments->pdata[i], error))
			return false;
	}
	return true;
}

struct kit *kit_describe(struct draft *draft, const struct yaml_tree *tree, const char *path,
			 GError **error)
{
	struct kit *kit = g_new(struct kit, 1);
	*kit = (struct kit){tree,
			    draft_name(draft, path),
			    "",
			    "",
			    "",
			    "",
			    g_array_new(false, false, sizeof(struct kit_instrument))};
	draft_keep(draft, kit, destroy);
	return read_kit(draft, kit, error) ? kit : NULL;
}

static const struct yaml_tree *parse(struct draft *draft, const char *text, const char *path,
				     GError **error)
{
	struct yaml_tree *tree = yaml_tree_parse(text, path, error);
	if (tree)
		draft_keep(draft, tree, yaml_tree_destroy);
	return tree;
}

struct kit *kit_load(struct draft *draft, const char *path, GError **error)
{
	g_autoptr(GBytes) bytes = text_read(path, YAML_MAX_BYTES, error);
	if (!bytes)
		return NULL;
	const struct yaml_tree *tree = parse(
		draft, g_bytes_get_size(bytes) ? g_bytes_get_data(bytes, NULL) : "", path, error);
	g_ptr_array_add(draft->files, g_strdup(path));
	return tree ? kit_describe(draft, tree, path, error) : NULL;
}

bool kit_or_preset_read(struct draft *draft, const char *text, const char *path, GError **error)
{
	const struct yaml_tree *tree = parse(draft, text, path, error);
	const char *name = "";
	if (!tree || !check_version(tree, error) ||
	    !yaml_read_text(tree, tree->root, "name", &name, error))
		return false;
	bool is_preset =
		yaml_field(tree, tree->root, "channels") || yaml_field(tree, tree->root, "kit");
	struct kit *kit = is_preset ? preset_add_strips(draft, tree, path, error)
				    : kit_describe(draft, tree, path, error);
	if (!kit || (!is_preset && !kit_add_plain_strips(draft, kit, error)) ||
	    !kit_add_regions(draft, kit, error))
		return false;
	draft->format = is_preset ? "preset" : "kit";
	draft->header.is_preset = is_preset;
	g_array_set_size(draft->tables[BANK_PROGRAMS], 0);
	draft_add_only_program(draft, name, path, true);
	return true;
}
