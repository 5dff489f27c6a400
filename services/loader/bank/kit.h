/* A kit: which instruments there are, and what each one's layers play. A preset, which says how
 * they are mixed, is read on top of one. */
#pragma once

#include "loader/bank/yaml_tree.h"

#define KIT_VERSION 1
#define KIT_MAX_LAYERS 32
#define NO_STRIP UINT32_MAX

struct kit_layer {
	const char *key; /* NULL for the one layer of an instrument that lists none */
	const char *name;
	double level;
	double pan;
	int note; /* the bank's note that it plays */
	const yaml_node_t *node;
	uint32_t strip; /* set by whoever makes the mixer; NO_STRIP is silent */
};

struct kit_instrument {
	const char *key;
	const char *name;
	const char *group; /* or "" */
	int note;
	int choke; /* or 0 */
	double level;
	double pan;
	const yaml_node_t *node;
	size_t layer_count; /* at least 1 */
	struct kit_layer layers[KIT_MAX_LAYERS];
};

/* Its texts belong to `tree`. */
struct kit {
	const struct yaml_tree *tree;
	const char *path;
	const char *name;
	const char *engine;
	const char *file; /* or "" */
	const char *program;
	GArray *instruments;
};

/* Both give a kit that lasts as long as the draft, or NULL. Neither reads its bank or samples. */
struct kit *kit_describe(struct draft *draft, const struct yaml_tree *tree, const char *path,
			 GError **error);
struct kit *kit_load(struct draft *draft, const char *path, GError **error);

static inline struct kit_instrument *kit_at(const struct kit *kit, size_t index)
{
	return &g_array_index(kit->instruments, struct kit_instrument, index);
}

static inline bool kit_is_layered(const struct kit_instrument *instrument)
{
	return instrument->layers[0].key != NULL;
}

/* Adds the regions of each layer that has a strip, from the kit's bank or from its samples. */
bool kit_add_regions(struct draft *draft, const struct kit *kit, GError **error);

/* The mixer that a preset describes, and the one that a kit has without any. */
struct kit *preset_add_strips(struct draft *draft, const struct yaml_tree *tree, const char *path,
			      GError **error);
bool kit_add_plain_strips(struct draft *draft, struct kit *kit, GError **error);

/* Reads the `fxs` of a mapping into the draft's effects. */
bool preset_read_effects(struct draft *draft, const struct yaml_tree *tree,
			 const yaml_node_t *mapping, struct bank_span *effects, GError **error);

/* Lower case, with one "_" for each run of other things than letters and digits. */
char *kit_key_for(const char *name);
