/* A mixer's changes into its preset. Each step parses the text and makes one edit, such as listing
 * a layer that the preset left out, until the text says what it should. */
#include <math.h>
#include <string.h>

#include "ipc/file.h"
#include "ipc/text.h"
#include "loader/bank/bank_file.h"
#include "loader/bank/kit_write.h"
#include "loader/bank/yaml_edit.h"
#include "model/error.h"
#include "model/mix.h"
#include "model/number.h"

#define MOST_STEPS 64
#define NO_EFFECT (-1)

struct change {
	const struct draft *draft;
	const struct bank_strip *strip;
	int effect; /* within the strip */
	const struct mix_effect *spec;
	const char *name;
	const char *value;
};

struct step {
	GString *text;
	const struct yaml_tree *tree;
	bool edited;
};

static const char *path_of(const struct draft *draft, const struct bank_strip *strip)
{
	return draft->tables[BANK_TEXT]->data + strip->path;
}

static const struct bank_strip *strip_at(const struct draft *draft, size_t index)
{
	return &g_array_index(draft->tables[BANK_STRIPS], struct bank_strip, index);
}

static GPtrArray *items_of(const struct step *step, const yaml_node_t *mapping, const char *list)
{
	GPtrArray *items = g_ptr_array_new();
	yaml_read_mappings(step->tree, mapping, list, items, NULL);
	return items;
}

/* NULL once a step has edited, since nothing more can then be done with its tree. */
static const yaml_node_t *add_item(struct step *step, const yaml_node_t *mapping, const char *list,
				   const char *item)
{
	yaml_edit_add(step->text, step->tree, mapping, list, item);
	step->edited = true;
	return NULL;
}

static const yaml_node_t *find_output(struct step *step, int pair)
{
	g_autoptr(GPtrArray) items = items_of(step, step->tree->root, "outputs");
	for (size_t i = 0; i < items->len; i++) {
		int number = (int)i + 1;
		yaml_read_integer(step->tree, items->pdata[i], "key", 1, BANK_PAIRS, &number, NULL);
		yaml_read_integer(step->tree, items->pdata[i], "output", 1, BANK_PAIRS, &number,
				  NULL);
		if (number == pair)
			return items->pdata[i];
	}
	g_autofree char *item = g_strdup_printf("{key: %d}", pair);
	return add_item(step, step->tree->root, "outputs", item);
}

static const yaml_node_t *find_strip(struct step *step, const struct draft *draft,
				     const struct bank_strip *strip)
{
	static const char *const lists[STRIP_KIND_COUNT] = {"", "channels", "instruments",
							    "layers"};
	if (strip->kind == STRIP_OUTPUT)
		return find_output(step, (int)strip->parent + 1);
	const struct bank_strip *parent = strip_at(draft, strip->parent);
	const yaml_node_t *owner =
		strip->kind == STRIP_CHANNEL ? step->tree->root : find_strip(step, draft, parent);
	if (!owner)
		return NULL;
	const char *key = path_of(draft, strip);
	if (strip->kind != STRIP_INSTRUMENT)
		key += strlen(strip->kind == STRIP_LAYER ? path_of(draft, parent) : "channel") + 1;
	g_autoptr(GPtrArray) items = items_of(step, owner, lists[strip->kind]);
	for (size_t i = 0; i < items->len; i++) {
		if (g_strcmp0(yaml_scalar(yaml_field(step->tree, items->pdata[i], "key")), key) ==
		    0)
			return items->pdata[i];
	}
	g_autoptr(GString) item = g_string_new("{key: ");
	yaml_append_text(item, key);
	return add_item(step, owner, lists[strip->kind], g_string_append_c(item, '}')->str);
}

static void set(struct step *step, const yaml_node_t *mapping, const char *key, const char *value)
{
	if (step->edited ||
	    g_strcmp0(yaml_scalar(yaml_field(step->tree, mapping, key)), value) == 0)
		return;
	yaml_edit_set(step->text, step->tree, mapping, key, value);
	step->edited = true;
}

static void set_pitch(struct step *step, const yaml_node_t *instrument, const char *value)
{
	g_autoptr(GPtrArray) tunes = items_of(step, instrument, "tunes");
	if (tunes->len == 0)
		add_item(step, instrument, "tunes", "{type: pitch, value: 0}");
	for (size_t i = 0; i < tunes->len; i++)
		set(step, tunes->pdata[i], "value", i == 0 ? value : "0");
}

static void set_effect(struct step *step, const yaml_node_t *owner, const struct change *change)
{
	g_autoptr(GPtrArray) effects = items_of(step, owner, "fxs");
	if (change->effect >= (int)effects->len)
		return;
	const yaml_node_t *node = effects->pdata[change->effect];
	const char *key = change->name;
	for (size_t i = 0; change->spec->params && i < yaml_count(node); i++) {
		const char *written = yaml_scalar(yaml_key(step->tree, node, i));
		if (written && mix_find_param(change->spec, written) ==
				       mix_find_param(change->spec, change->name))
			key = written;
	}
	set(step, change->spec->params ? node : yaml_field(step->tree, node, "controls"), key,
	    change->value);
}

static bool make_change(GString *text, const char *path, const struct change *change,
			GError **error)
{
	for (int i = 0; i < MOST_STEPS; i++) {
		struct yaml_tree *tree = yaml_tree_parse(text->str, path, NULL);
		if (!tree)
			break;
		struct step step = {text, tree};
		const yaml_node_t *node = find_strip(&step, change->draft, change->strip);
		if (node && change->effect != NO_EFFECT)
			set_effect(&step, node, change);
		else if (node && strcmp(change->name, mix_knobs[MIX_PITCH].name) == 0)
			set_pitch(&step, node, change->value);
		else if (node)
			set(&step, node, change->name, change->value);
		yaml_tree_destroy(tree);
		if (!step.edited)
			return true;
	}
	return fail(error, "%s: the %s of \"%s\" cannot be written into it; write it by hand", path,
		    change->name, path_of(change->draft, change->strip));
}

static bool save_param(GString *text, const char *path, GHashTable *changes, struct change change,
		       const struct mix_param *param, GError **error)
{
	const char *own = path_of(change.draft, change.strip);
	g_autofree char *owner = change.effect == NO_EFFECT
					 ? g_strdup(own)
					 : mix_effect_path(own, (size_t)change.effect);
	double value = mix_changed(changes, owner, param, NAN);
	if (isnan(value))
		return true;
	struct number_text number = number_format(value);
	change.name = param->name;
	change.value = param->choices ? param->choices[lround(value)] : number.text;
	return make_change(text, path, &change, error);
}

static bool save_strip(GString *text, const char *path, GHashTable *changes, struct change change,
		       GError **error)
{
	const struct draft *draft = change.draft;
	for (enum mix_knob knob = 0; knob < MIX_KNOB_COUNT; knob++) {
		if (change.strip->knobs & 1U << knob &&
		    !save_param(text, path, changes, change, &mix_knobs[knob], error))
			return false;
	}
	for (change.effect = 0; change.effect < (int)change.strip->effects.count; change.effect++) {
		const struct bank_effect *effect =
			&g_array_index(draft->tables[BANK_EFFECTS], struct bank_effect,
				       change.strip->effects.first + (uint32_t)change.effect);
		change.spec = &mix_effects[effect->type];
		for (uint32_t i = 0; i < effect->controls.count; i++) {
			const struct bank_control *control =
				&g_array_index(draft->tables[BANK_CONTROLS], struct bank_control,
					       effect->controls.first + i);
			struct mix_param param = mix_effect_param(
				change.spec, i, draft->tables[BANK_TEXT]->data + control->name);
			if (!save_param(text, path, changes, change, &param, error))
				return false;
		}
	}
	return true;
}

/* Nothing is written unless the new text is still a preset for the same kit. */
static bool rewrite(const struct draft *draft, const char *path, GHashTable *changes,
		    GError **error)
{
	g_autoptr(GBytes) bytes = text_read(path, YAML_MAX_BYTES, error);
	if (!bytes)
		return false;
	g_autoptr(GString) text = g_string_new(g_bytes_get_data(bytes, NULL));
	for (size_t i = 0; i < draft->tables[BANK_STRIPS]->len; i++) {
		if (!save_strip(text, path, changes,
				(struct change){draft, strip_at(draft, i), NO_EFFECT}, error))
			return false;
	}
	struct draft *trial = draft_create(draft->locator, draft->choice);
	bool sound = kit_or_preset_read(trial, text->str, path, error);
	draft_destroy(trial);
	return sound && file_write(path, text->str, text->len, true, error);
}

bool preset_save(struct locator *locator, const char *path, const char *mix, GError **error)
{
	g_autoptr(GHashTable) changes = mix_changes_parse(mix);
	struct draft *draft = bank_file_read(locator, path, (struct program_choice){""}, error);
	if (draft && !draft->header.is_preset)
		error_set(error, "%s is not a preset; make one with `tactus kit preset`", path);
	bool saved = draft && draft->header.is_preset && rewrite(draft, path, changes, error);
	draft_destroy(draft);
	return saved;
}
