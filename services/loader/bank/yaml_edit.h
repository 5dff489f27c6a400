/* Small changes to the text of a YAML file, which leave the rest of it as it was. `tree` was parsed
 * from `text`, and is out of date after a change. Values are given as YAML, on one line. */
#pragma once

#include "loader/bank/yaml_tree.h"

void yaml_edit_set(GString *text, const struct yaml_tree *tree, const yaml_node_t *mapping,
		   const char *key, const char *value);

/* Adds an item to the list under `key`, which need not be there. */
void yaml_edit_add(GString *text, const struct yaml_tree *tree, const yaml_node_t *mapping,
		   const char *key, const char *item);
