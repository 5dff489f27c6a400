/* Instrument banks, kits and presets, from a file to an asset. */
#pragma once

#include "loader/bank/draft.h"

/* Reads a file of any of the formats into a new draft; NULL on failure. */
struct draft *bank_file_read(struct locator *locator, const char *path,
			     struct program_choice choice, GError **error);

/* The same into `draft`, for what a kit may be backed by: anything but a kit or a preset. */
bool bank_file_read_regions(struct draft *draft, const char *path, GError **error);

/* Whether its name is that of a format which refers to no other file. */
bool bank_file_stands_alone(const char *path);

/* For a name that no file has: the drumkit.xml in a folder of that name, or for "default.sf2" the
 * system's General MIDI bank, with a warning. Else NULL. */
char *bank_file_stand_in(struct locator *locator, const char *folder, const char *name,
			 GPtrArray *problems);

/* Both handle an ASSET_BANK. The first only gathers its warnings, and decodes no sample. */
bool bank_file_survey(struct decoding *decoding, GError **error);
bool bank_file_decode(struct decoding *decoding, GError **error);

/* The readers. Those of texts take them decoded, and use `path` to find other files. */
bool sf2_read(struct draft *draft, const char *path, GError **error);
bool gig_read(struct draft *draft, const char *path, GError **error);
bool sfz_read(struct draft *draft, const char *text, const char *path, GError **error);
bool hydrogen_read(struct draft *draft, const char *text, const char *path, GError **error);
bool kit_or_preset_read(struct draft *draft, const char *text, const char *path, GError **error);

/* Decodes the draft's sounds, and adds its table and them to the asset. */
bool draft_publish(struct draft *draft, struct decoding *decoding, GError **error);
