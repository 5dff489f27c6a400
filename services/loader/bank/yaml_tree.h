/* A YAML document that is read with errors that give the line. Accessors take NULL for a node that
 * is absent, and treat an empty value as absent. */
#pragma once

#include <yaml.h>

#include "loader/bank/draft.h"

#define YAML_MAX_BYTES (4 << 20)

struct yaml_tree {
	yaml_document_t document;
	char *file; /* as messages name it */
	const yaml_node_t *root; /* a mapping */
};

struct yaml_tree *yaml_tree_parse(const char *text, const char *path, GError **error);
void yaml_tree_destroy(void *data);

/* "file:line"; the caller frees it. */
char *yaml_place(const struct yaml_tree *tree, const yaml_node_t *node);

/* Like fail(), with the node's place in front. */
#define yaml_fail(tree, node, error, ...) (yaml_set_error(tree, node, error, __VA_ARGS__), false)
void yaml_set_error(const struct yaml_tree *tree, const yaml_node_t *node, GError **error,
		    const char *format, ...) G_GNUC_PRINTF(4, 5);

/* NULL for anything but a scalar. */
const char *yaml_scalar(const yaml_node_t *node);

/* Whether it is left empty, or is the "..." that stands for more in an example. */
bool yaml_is_blank(const yaml_node_t *node);

/* The items of a sequence, or the values of a mapping; 0 for anything else. */
size_t yaml_count(const yaml_node_t *node);
const yaml_node_t *yaml_item(const struct yaml_tree *tree, const yaml_node_t *node, size_t index);
const yaml_node_t *yaml_key(const struct yaml_tree *tree, const yaml_node_t *mapping, size_t index);
const yaml_node_t *yaml_field(const struct yaml_tree *tree, const yaml_node_t *mapping,
			      const char *key);

/* These leave the result alone if the key is absent, and fail on a value of another kind. */
bool yaml_read_text(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *key,
		    const char **text, GError **error);
bool yaml_read_number(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *key,
		      double min, double max, double *number, GError **error);
bool yaml_read_integer(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *key,
		       int min, int max, int *integer, GError **error);

/* Adds the items that are not blank. Each must be a mapping. */
bool yaml_read_mappings(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *key,
			GPtrArray *items, GError **error);

/* Fails for a key that comes twice, and warns of one that is not among the words of `known`. */
bool yaml_check_keys(const struct yaml_tree *tree, const yaml_node_t *mapping, const char *known,
		     struct draft *draft, GError **error);

/* Appends a text so that YAML reads it back as that text. */
void yaml_append_text(GString *out, const char *text);
