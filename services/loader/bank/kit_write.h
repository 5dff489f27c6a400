/* Writes kits and presets. A text that is returned is the caller's to free; NULL is a failure. */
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

/* Writes a mixer's changes into its preset. Only those values change; comments and layout stay. */
bool preset_save(struct locator *locator, const char *path, const char *mix, GError **error);

/* In the order of a mixer's channels; the last is for whatever fits no other. */
#define DRUM_GROUPS 6
extern const char *const drum_groups[DRUM_GROUPS];

/* By its name, else by what General MIDI has on its note. */
const char *drum_group_of(const char *name, int note);

/* NULL for a note that General MIDI has no drum on. */
const char *drum_name_of(int note);
