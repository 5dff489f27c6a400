/* The `fxs` of a preset. An effect of the table's own gets one control for each of its parameters,
 * in their order; a plugin gets those that are written. */
#include <string.h>

#include "loader/bank/kit.h"
#include "model/mix.h"

#define LARGEST_CONTROL 1e9

struct reader {
	struct draft *draft;
	const struct yaml_tree *tree;
};

static void add_control(const struct reader *reader, struct bank_effect *effect, const char *name,
			double value)
{
	draft_append(reader->draft, BANK_CONTROLS,
		     &(struct bank_control){draft_text(reader->draft, name), (float)value});
	effect->controls.count++;
}

static const char *key_at(const struct reader *reader, const yaml_node_t *mapping, size_t index)
{
	const char *key = yaml_scalar(yaml_key(reader->tree, mapping, index));
	return key ? key : "";
}

static bool read_param(const struct reader *reader, const yaml_node_t *node, const char *key,
		       const struct mix_param *param, double *value, GError **error)
{
	const char *text = yaml_scalar(yaml_field(reader->tree, node, key));
	if (!param->choices)
		return yaml_read_number(reader->tree, node, key, param->min, param->max, value,
					error);
	for (int i = 0; param->choices[i]; i++) {
		if (g_strcmp0(text, param->choices[i]) == 0) {
			*value = i;
			return true;
		}
	}
	g_autofree char *choices = g_strjoinv(", ", (char **)param->choices);
	return yaml_fail(reader->tree, node, error, "`%s` must be one of: %s", key, choices);
}

static void warn_of_unknown(const struct reader *reader, const yaml_node_t *key,
			    const struct mix_effect *spec)
{
	g_autofree char *place = yaml_place(reader->tree, key);
	g_autoptr(GString) known = g_string_new(NULL);
	for (int i = 0; i < spec->param_count; i++)
		g_string_append_printf(known, " %s", spec->params[i].name);
	draft_warn(reader->draft, "%s: unknown key `%.40s` has no effect; a %s has:%s", place,
		   yaml_scalar(key) ? yaml_scalar(key) : "", spec->name, known->str);
}

static bool read_own(const struct reader *reader, const yaml_node_t *node,
		     struct bank_effect *effect, GError **error)
{
	const struct mix_effect *spec = &mix_effects[effect->type];
	double values[MIX_MAX_PARAMS] = {0};
	for (int i = 0; i < spec->param_count; i++)
		values[i] = spec->params[i].initial;
	for (size_t i = 0; i < yaml_count(node); i++) {
		const char *key = key_at(reader, node, i);
		int index = mix_find_param(spec, key);
		if (index >= 0 &&
		    !read_param(reader, node, key, &spec->params[index], &values[index], error))
			return false;
		if (index < 0 && strcmp(key, "type") != 0 && strcmp(key, "name") != 0 &&
		    strcmp(key, "...") != 0)
			warn_of_unknown(reader, yaml_key(reader->tree, node, i), spec);
	}
	for (int i = 0; i < spec->param_count; i++)
		add_control(reader, effect, spec->params[i].name, values[i]);
	return true;
}

static bool read_plugin(const struct reader *reader, const yaml_node_t *node,
			struct bank_effect *effect, GError **error)
{
	const struct yaml_tree *tree = reader->tree;
	const char *name = NULL;
	const yaml_node_t *controls = yaml_field(tree, node, "controls");
	if (!yaml_check_keys(tree, node, "type plugin label name controls", reader->draft, error) ||
	    !yaml_read_text(tree, node, "name", &name, error) ||
	    !yaml_read_text(tree, node, "label", &name, error) ||
	    !yaml_read_text(tree, node, "plugin", &name, error))
		return false;
	if (!name || strchr(name, '/') == name)
		return yaml_fail(
			tree, node, error,
			"a ladspa effect needs `plugin`: its label, name or number, not a path");
	if (controls && (yaml_scalar(controls) || yaml_count(controls) > MIX_MAX_PARAMS))
		return yaml_fail(tree, controls, error,
				 "`controls` must give at most %d names their values",
				 MIX_MAX_PARAMS);
	if (controls && controls->type != YAML_MAPPING_NODE)
		return yaml_fail(
			tree, controls, error,
			"write `controls` as {NAME: VALUE}; a NAME may be a number, from 0");
	effect->plugin = draft_text(reader->draft, name);
	for (size_t i = 0; i < yaml_count(controls); i++) {
		double value = 0;
		if (!yaml_read_number(tree, controls, key_at(reader, controls, i), -LARGEST_CONTROL,
				      LARGEST_CONTROL, &value, error))
			return false;
		add_control(reader, effect, key_at(reader, controls, i), value);
	}
	return true;
}

static bool read_effect(const struct reader *reader, const yaml_node_t *node, GError **error)
{
	const char *name = "";
	if (!yaml_read_text(reader->tree, node, "type", &name, error))
		return false;
	int type = mix_find_effect(name);
	if (type < 0)
		return yaml_fail(reader->tree, node, error,
				 "an effect's `type` is eq, compressor, reverb, delay, drive or "
				 "ladspa, not \"%.40s\"",
				 name);
	if (reader->draft->tables[BANK_EFFECTS]->len == BANK_MAX_EFFECTS)
		return yaml_fail(reader->tree, node, error, "a preset may have %d effects",
				 BANK_MAX_EFFECTS);
	struct bank_effect effect = {(uint32_t)type,
				     .controls.first = reader->draft->tables[BANK_CONTROLS]->len};
	if (!(type == MIX_LADSPA ? read_plugin : read_own)(reader, node, &effect, error))
		return false;
	draft_append(reader->draft, BANK_EFFECTS, &effect);
	return true;
}

bool preset_read_effects(struct draft *draft, const struct yaml_tree *tree,
			 const yaml_node_t *mapping, struct bank_span *effects, GError **error)
{
	struct reader reader = {draft, tree};
	g_autoptr(GPtrArray) items = g_ptr_array_new();
	bool read = yaml_read_mappings(tree, mapping, "fxs", items, error);
	*effects = (struct bank_span){draft->tables[BANK_EFFECTS]->len, items->len};
	for (size_t i = 0; read && i < items->len; i++)
		read = read_effect(&reader, items->pdata[i], error);
	return read;
}
