#include "loader/bank/yaml_edit.h"

#include <string.h>

/* A mark's index counts characters. */
static gssize offset_of(const GString *text, yaml_mark_t mark)
{
	return g_utf8_offset_to_pointer(text->str, (glong)mark.index) - text->str;
}

static char *new_line(const GString *text, size_t indent)
{
	return g_strdup_printf("%s%*s", strstr(text->str, "\r\n") ? "\r\n" : "\n", (int)indent, "");
}

static void insert(GString *text, gssize offset, const char *first, const char *second)
{
	g_string_insert(text, offset, second);
	g_string_insert(text, offset, first);
}

/* In a block it goes below the first pair, which is the one that names the mapping. */
static void add_pair(GString *text, const struct yaml_tree *tree, const yaml_node_t *mapping,
		     const char *pair)
{
	if (mapping->data.mapping.style == YAML_FLOW_MAPPING_STYLE) {
		bool empty = yaml_count(mapping) == 0;
		insert(text,
		       empty ? offset_of(text, mapping->end_mark) - 1
			     : offset_of(text, yaml_key(tree, mapping, 0)->start_mark),
		       pair, empty ? "" : ", ");
		return;
	}
	const yaml_node_t *key = yaml_key(tree, mapping, 0);
	const yaml_node_t *value = yaml_item(tree, mapping, 0);
	g_autofree char *line = new_line(text, key->start_mark.column);
	gssize offset = offset_of(text, key->start_mark);
	if (yaml_scalar(value) && value->end_mark.line == key->start_mark.line)
		insert(text, offset + (gssize)strcspn(text->str + offset, "\r\n"), line, pair);
	else
		insert(text, offset, pair, line);
}

void yaml_edit_set(GString *text, const struct yaml_tree *tree, const yaml_node_t *mapping,
		   const char *key, const char *value)
{
	for (size_t i = 0; i < yaml_count(mapping); i++) {
		if (g_strcmp0(yaml_scalar(yaml_key(tree, mapping, i)), key) != 0)
			continue;
		const yaml_node_t *old = yaml_item(tree, mapping, i);
		gssize start = offset_of(text, old->start_mark);
		gssize end = offset_of(text, old->end_mark);
		g_string_erase(text, start, end - start);
		insert(text, start, start == end ? " " : "", value);
		return;
	}
	g_autoptr(GString) pair = g_string_new(NULL);
	yaml_append_text(pair, key);
	g_string_append_printf(pair, ": %s", value);
	add_pair(text, tree, mapping, pair->str);
}

void yaml_edit_add(GString *text, const struct yaml_tree *tree, const yaml_node_t *mapping,
		   const char *key, const char *item)
{
	const yaml_node_t *list = yaml_field(tree, mapping, key);
	if (yaml_count(list) == 0) {
		g_autofree char *value = g_strconcat("[", item, "]", NULL);
		yaml_edit_set(text, tree, mapping, key, value);
		return;
	}
	const yaml_node_t *last = yaml_item(tree, list, yaml_count(list) - 1);
	if (list->data.sequence.style == YAML_FLOW_SEQUENCE_STYLE) {
		insert(text, offset_of(text, last->end_mark), ", ", item);
		return;
	}
	/* A block ends where the next thing starts, so the place is after its last single value. */
	while (yaml_count(last) &&
	       (last->type == YAML_MAPPING_NODE
			? last->data.mapping.style != YAML_FLOW_MAPPING_STYLE
			: last->data.sequence.style != YAML_FLOW_SEQUENCE_STYLE))
		last = yaml_item(tree, last, yaml_count(last) - 1);
	g_autofree char *line = new_line(text, list->start_mark.column);
	g_autofree char *start = g_strconcat(line, "- ", NULL);
	gssize offset = offset_of(text, last->end_mark);
	insert(text, offset + (gssize)strcspn(text->str + offset, "\r\n"), start, item);
}
