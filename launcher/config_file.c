#include "launcher/config_file.h"

#include <string.h>
#include <yaml.h>

#include "ipc/paths.h"
#include "ipc/text.h"
#include "model/error.h"

#define MAX_BYTES ((size_t)1 << 20)
#define MAX_DEPTH 16
#define FORMAT_VERSION "1"

struct reader {
	struct settings *settings;
	yaml_document_t document;
	char *folder;
	GHashTable *seen_keys;
	size_t line; /* of what is being read */
};

static bool is_empty(const yaml_node_t *node)
{
	if (!node || node->type != YAML_SCALAR_NODE)
		return !node;
	const char *text = (const char *)node->data.scalar.value;
	return node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
	       (!text[0] || strcmp(text, "~") == 0 || strcmp(text, "null") == 0);
}

static bool read_scalar(struct reader *reader, const char *key, const yaml_node_t *node,
			GError **error)
{
	reader->line = node->start_mark.line + 1;
	if (node->type != YAML_SCALAR_NODE)
		return fail(error, "%s takes a single value here", key);
	return settings_set(reader->settings, key, (const char *)node->data.scalar.value,
			    reader->folder, error);
}

static bool read_setting(struct reader *reader, const char *key, const yaml_node_t *node,
			 GError **error)
{
	if (node->type != YAML_SEQUENCE_NODE || !settings_find_spec(key)->list)
		return is_empty(node) || read_scalar(reader, key, node, error);
	for (yaml_node_item_t *item = node->data.sequence.items.start;
	     item < node->data.sequence.items.top; item++) {
		if (!read_scalar(reader, key, yaml_document_get_node(&reader->document, *item),
				 error))
			return false;
	}
	return true;
}

static bool read_map(struct reader *reader, const char *prefix, const yaml_node_t *map,
		     GError **error);

static bool read_entry(struct reader *reader, const char *key, const yaml_node_t *value,
		       GError **error)
{
	const struct setting_spec *spec = settings_find_spec(key);
	if (!g_hash_table_add(reader->seen_keys, g_strdup(key)))
		return fail(error, "the key \"%s\" is given twice", key);
	if (strcmp(key, "version") == 0) {
		bool known = value->type == YAML_SCALAR_NODE &&
			     strcmp((const char *)value->data.scalar.value, FORMAT_VERSION) == 0;
		return known || fail(error, "this release reads only version " FORMAT_VERSION);
	}
	if (spec && spec->help)
		return read_setting(reader, key, value, error);
	if (!settings_is_section(key))
		return fail(error, "unknown key \"%s\"; `tactus play --help` lists the keys", key);
	g_autofree char *prefix = g_strconcat(key, ".", NULL);
	return read_map(reader, prefix, value, error);
}

static bool read_map(struct reader *reader, const char *prefix, const yaml_node_t *map,
		     GError **error)
{
	if (is_empty(map))
		return true;
	reader->line = map->start_mark.line + 1;
	if (map->type != YAML_MAPPING_NODE)
		return fail(error, "expected lines of the form \"key: value\"");
	for (yaml_node_pair_t *pair = map->data.mapping.pairs.start;
	     pair < map->data.mapping.pairs.top; pair++) {
		const yaml_node_t *name = yaml_document_get_node(&reader->document, pair->key);
		reader->line = name->start_mark.line + 1;
		if (name->type != YAML_SCALAR_NODE)
			return fail(error, "a key must be plain text");
		g_autofree char *key = g_strconcat(prefix, name->data.scalar.value, NULL);
		if (!read_entry(reader, key, yaml_document_get_node(&reader->document, pair->value),
				error))
			return false;
	}
	return true;
}

static void open_parser(yaml_parser_t *parser, GBytes *bytes)
{
	const unsigned char *text = g_bytes_get_data(bytes, NULL);
	yaml_parser_initialize(parser);
	yaml_parser_set_input_string(parser, text ? text : (const unsigned char *)"",
				     g_bytes_get_size(bytes));
}

/* libyaml's loader ignores all after the first document, and its time grows with the square of the
 * nesting. A syntax error is left for the loader to report. */
static bool check_outline(struct reader *reader, GBytes *bytes, GError **error)
{
	yaml_parser_t parser;
	open_parser(&parser, bytes);
	int depth = 0;
	int documents = 0;
	yaml_event_t event;
	while (depth <= MAX_DEPTH && documents < 2 && yaml_parser_parse(&parser, &event) &&
	       event.type != YAML_NO_EVENT) {
		depth += event.type == YAML_MAPPING_START_EVENT ||
			 event.type == YAML_SEQUENCE_START_EVENT;
		depth -= event.type == YAML_MAPPING_END_EVENT ||
			 event.type == YAML_SEQUENCE_END_EVENT;
		documents += event.type == YAML_DOCUMENT_START_EVENT;
		reader->line = event.start_mark.line + 1;
		yaml_event_delete(&event);
	}
	yaml_parser_delete(&parser);
	if (depth > MAX_DEPTH)
		return fail(error, "nested more than %d levels deep", MAX_DEPTH);
	return documents < 2 || fail(error, "a second document begins; remove this \"---\"");
}

static bool parse(struct reader *reader, GBytes *bytes, GError **error)
{
	yaml_parser_t parser;
	open_parser(&parser, bytes);
	bool valid = yaml_parser_load(&parser, &reader->document);
	if (valid) {
		valid = read_map(reader, "", yaml_document_get_root_node(&reader->document), error);
		yaml_document_delete(&reader->document);
	} else {
		reader->line = parser.problem_mark.line + 1;
		error_set(error, "not valid YAML: %s",
			  parser.problem ? parser.problem : "out of memory");
	}
	yaml_parser_delete(&parser);
	return valid;
}

bool config_file_read(struct settings *settings, const char *path, GError **error)
{
	g_autofree char *usual = paths_config("tactus.yaml");
	if (!path && !g_file_test(usual, G_FILE_TEST_EXISTS))
		return true;
	path = path ? path : usual;
	g_autoptr(GBytes) bytes = text_read(path, MAX_BYTES, error);
	return bytes && config_file_parse(settings, bytes, path, error);
}

bool config_file_parse(struct settings *settings, GBytes *bytes, const char *path, GError **error)
{
	g_autofree char *absolute = g_canonicalize_filename(path, NULL);
	g_autofree char *folder = g_path_get_dirname(absolute);
	g_autoptr(GHashTable) seen_keys =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	struct reader reader = {.settings = settings, .folder = folder, .seen_keys = seen_keys};
	if (check_outline(&reader, bytes, error) && parse(&reader, bytes, error))
		return true;
	g_prefix_error(error, "%s:%zu: ", path, reader.line);
	return false;
}
