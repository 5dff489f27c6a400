/* The texts of new kits and presets, and of presets that take a mixer's changes. Each function
 * returns one that the caller frees, or NULL. */
#pragma once

#include "loader/bank/kit.h"

enum preset_mode {
	PRESET_SINGLE,
	PRESET_SEPARATE,
	PRESET_GROUPS,
};

/* A kit with an instrument for each key that the draft of a bank plays. */
char *kit_text_for_bank(const struct draft *draft, const char *bank_name, GError **error);

char *preset_text_for_kit(const struct kit *kit, const char *kit_name, enum preset_mode mode,
			  GError **error);

/* Changes only the values, so comments and layout stay. `draft` was read from `text`. */
char *preset_text_with_changes(const struct draft *draft, const char *text, const char *path,
			       GHashTable *changes, GError **error);

/* In the order of a mixer's channels; the last is for whatever fits no other. */
#define DRUM_GROUPS 6
extern const char *const drum_groups[DRUM_GROUPS];

/* By its name, else by what General MIDI has on its note. */
const char *drum_group_of(const char *name, int note);

/* NULL for a note that General MIDI has no drum on. */
const char *drum_name_of(int note);
