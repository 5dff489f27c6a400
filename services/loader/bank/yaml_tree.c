#include "loader/bank/yaml_tree.h"

#include <math.h>
#include <string.h>

#include "model/error.h"
#include "model/number.h"

#define MAX_DEPTH 32
#define MAX_KEYS 64

/* libyaml takes a time that grows with the square of the depth, so that is measured first. */
static bool check_depth(const char *text, const char *file, GError **error)
{
	yaml_parser_t parser;
	yaml_event_t event;
	yaml_parser_initialize(&parser);
	yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
	int depth = 0;
	size_t line = 0;
	for (bool ended = false;
	     !ended && depth <= MAX_DEPTH && yaml_parser_parse(&parser, &event);) {
		depth += event.type == YAML_SEQUENCE_START_EVENT ||
			 event.type == YAML_MAPPING_START_EVENT;
		depth -= event.type == YAML_SEQUENCE_END_EVENT ||
			 event.type == YAML_MAPPING_END_EVENT;
		ended = event.type == YAML_STREAM_END_EVENT;
		line = event.start_mark.line + 1;
		yaml_event_delete(&event);
	}
	yaml_parser_delete(&parser);
	return depth <= MAX_DEPTH || fail(error, "%s:%zu: it is nested too deeply", file, line);
}

static void explain(const yaml_parser_t *parser, const char *text, const char *file, GError **error)
{
	size_t line = parser->problem_mark.line + 1;
	for (size_t i = 0; parser->error == YAML_READER_ERROR && i < parser->problem_offset; i++)
		line += text[i] == '\n';
	if (parser->context)
		error_set(error, "%s:%zu: %s %s that starts on line %zu", file, line,
			  parser->problem, parser->context, parser->context_mark.line + 1);
	else
		error_set(error, "%s:%zu: %s", file, line,
			  parser->problem ? parser->problem : "it is not YAML");
}

static bool load(struct yaml_tree *tree, const char *text, GError **error)
{
	if (strlen(text) > YAML_MAX_BYTES)
		return fail(error, "%s: it is longer than %d MB", tree->file, YAML_MAX_BYTES >> 20);
	if (!check_depth(text, tree->file, error))
		return false;
	yaml_parser_t parser;
	yaml_parser_initialize(&parser);
	yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
	bool loaded = yaml_parser_load(&parser, &tree->document);
	if (!loaded)
		explain(&parser, text, tree->file, error);
	yaml_parser_delete(&parser);
	tree->root = loaded ? yaml_document_get_root_node(&tree->document) : NULL;
	return loaded &&
	       ((tree->root && tree->root->type == YAML_MAPPING_NODE) ||
		fail(error, "%s:1: a kit needs `instruments`, and a preset `kit` and `channels`",
		     tree->file));
}

struct yaml_tree *yaml_tree_parse(const char *text, const char *path, GError **error)
{
	struct yaml_tree *tree = g_new0(struct yaml_tree, 1);
	tree->file = g_path_get_basename(path);
	if (!load(tree, text, error))
		g_clear_pointer(&tree, yaml_tree_destroy);
	return tree;
}

void yaml_tree_destroy(void *data)
{
	struct yaml_tree *tree = data;
	yaml_document_delete(&tree->document);
	g_free(tree->file);
	g_free(tree);
}

char *yaml_place(const struct yaml_tree *tree, const yaml_node_t *node)
{
	return g_strdup_printf("%s:%zu", tree->file, node->start_mark.line + 1);
}

void yaml_set_error(const struct yaml_tree *tree, const yaml_node_t *node, GError **error,
		    const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	g_autofree char *message = g_strdup_vprintf(format, arguments);
	va_end(arguments);
	g_autofree char *place = yaml_place(tree, node);
	error_set(error, "%s: %s", place, message);
}

const char *yaml_scalar(const yaml_node_t *node)
{
	return node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value
						      : NULL;
}

bool yaml_is_blank(const yaml_node_t *node)
{
	static const char *const blanks[] = {"", "~", "null", "..", "...", NULL};
	return !node || (yaml_scalar(node) && node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
			 g_strv_contains(blanks, yaml_scalar(node)));
}

size_t yaml_count(const yaml_node_t *node)
{
	if (node && node->type == YAML_SEQUENCE_NODE)
		return (size_t)(node->data.sequence.items.top - node->data.sequence.items.start);
	if (node && node->type == YAML_MAPPING_NODE)
		return (size_t)(node->data.mapping.pairs.top - node->data.mapping.pairs.start);
	return 0;
}

static const yaml_node_t *node_at(const struct yaml_tree *tree, int id)
{
	return yaml_document_get_node((yaml_document_t *)&tree->document, id);
}

const yaml_node_t *yaml_item(const struct yaml_tree *tree, const yaml_node_t *node, size_t index)
{
	return node_at(tree, node->type == YAML_SEQUENCE_NODE
				     ? node->data.sequence.items.start[index]
				     : node->data.mapping.pairs.start[index].value);
}

const yaml_node_t *yaml_key(const struct yaml_tree *tree, const yaml_node_t *mapping, size_t index)
{
	return node_at(tree, mapping->data.mapping.pairs.start[index].key);
}

const yaml_node_t *yaml_field(const struct yaml_tree *tree, const yaml_node_t *mapping,
			      const char *key)
{
	for (size_t i = 0; mapping && mapping->type == YAML_MAPPING_NODE && i < yaml_count(mapping);
	     i++) {
		if (g_strcmp0(yaml_scalar(yaml_key(tree, mapping, i)), key) == 0)
			return yaml_is_blank(yaml_item(tree, mapping, i))
				       ? NULL
				       : yaml_item(tree, mapping, i);
	}
	return NULL;
}

bool yaml_read_text(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *key,
		    const char **text, GError **error)
{
	const yaml_node_t *node = yaml_field(tree, mapping, key);
	if (node && !yaml_scalar(node))
		return yaml_fail(tree, node, error, "`%s` must be a single value", key);
	*text = node ? yaml_scalar(node) : *text;
	return true;
}

bool yaml_read_number(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *key,
		      double min, double max, double *number, GError **error)
{
	const char *text = NULL;
	if (!yaml_read_text(tree, mapping, key, &text, error))
		return false;
	if (text && (!number_parse(text, number) || *number < min || *number > max))
		return yaml_fail(tree, yaml_field(tree, mapping, key), error,
				 "`%s` is \"%.40s\"; it must be a number from %s to %s", key, text,
				 number_format(min).text, number_format(max).text);
	return true;
}

bool yaml_read_integer(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *key,
		       int min, int max, int *integer, GError **error)
{
	double number = *integer;
	if (!yaml_read_number(tree, mapping, key, min, max, &number, error))
		return false;
	*integer = (int)number;
	return number == floor(number) || yaml_fail(tree, yaml_field(tree, mapping, key), error,
						    "`%s` must be a whole number", key);
}

bool yaml_read_mappings(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *key,
			GPtrArray *items, GError **error)
{
	const yaml_node_t *list = yaml_field(tree, mapping, key);
	if (list && list->type != YAML_SEQUENCE_NODE)
		return yaml_fail(tree, list, error, "`%s` must be a list", key);
	for (size_t i = 0; i < yaml_count(list); i++) {
		const yaml_node_t *item = yaml_item(tree, list, i);
		if (yaml_is_blank(item))
			continue;
		if (item->type != YAML_MAPPING_NODE || yaml_count(item) > MAX_KEYS)
			return yaml_fail(tree, item, error,
					 "each of `%s` must be a mapping, of at most %d keys", key,
					 MAX_KEYS);
		g_ptr_array_add(items, (void *)item);
	}
	return true;
}

bool yaml_check_keys(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *known,
		     struct draft *draft, GError **error)
{
	g_auto(GStrv) words = g_strsplit(known, " ", -1);
	g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
	for (size_t i = 0; i < yaml_count(mapping); i++) {
		const yaml_node_t *key = yaml_key(tree, mapping, i);
		const char *name = yaml_scalar(key) ? yaml_scalar(key) : "";
		g_autofree char *place = yaml_place(tree, key);
		if (!g_hash_table_add(seen, (void *)name))
			return yaml_fail(tree, key, error, "`%.40s` is given twice", name);
		if (!g_strv_contains((const char *const *)words, name))
			draft_warn(draft, "%s: unknown key `%.40s` has no effect; known here: %s",
				   place, name, known);
	}
	return true;
}

void yaml_append_text(GString *out, const char *text)
{
	if (g_regex_match_simple("^(?!(?i:null|true|false|yes|no|on|off|y|n)$)[A-Za-z_/]([\\w "
				 "./()-]*[\\w)])?\\z",
				 text, G_REGEX_RAW, 0) &&
	    g_str_is_ascii(text)) {
		g_string_append(out, text);
		return;
	}
	g_autofree char *valid = g_utf8_make_valid(text, -1);
	g_string_append_c(out, '"');
	for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
		gunichar character = g_utf8_get_char(at);
		if (character == '"' || character == '\\')
			g_string_append_c(out, '\\');
		if (g_unichar_isprint(character) && character != 0x2028 && character != 0x2029)
			g_string_append_unichar(out, character);
		else
			g_string_append_printf(out, "\\U%08x", character);
	}
	g_string_append_c(out, '"');
}
