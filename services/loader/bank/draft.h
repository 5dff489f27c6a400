/* A bank on its way from a file to shared memory. Each format's reader fills one in; no sample is
 * decoded until it is published, and then only those that its regions play. */
#pragma once

#include "loader/decode.h"
#include "shm/bank.h"
#include "shm/sample.h"

#define TO_THE_END UINT32_MAX
#define CHOKE_SECONDS 0.012F

enum midi_controller {
	MIDI_CC_FOOT = 4,
	MIDI_CC_VOLUME = 7,
	MIDI_CC_PAN = 10,
	MIDI_CC_EXPRESSION = 11,
};

/* A sample that has not been decoded. */
struct sound {
	char *name;
	char *path; /* of the file that holds it */
	char *variant; /* tells it from the others in that file */
	bool (*decode)(const struct sound *sound, struct shm_store *store,
		       struct shm_segment **segment, GError **error);
	void *source; /* for `decode`; the draft keeps it alive */
	int root_key; /* as a sound file's header has them */
	uint32_t loop_start;
	uint32_t loop_end; /* 0 for no loop */
};

struct draft_region {
	struct bank_region region; /* its frames may reach past the sample's end */
	const struct sound *sound;
	const char *title; /* the instrument that the file says it is, or "" */
	const char *layer; /* the microphone or voice of that instrument, or "" */
};

/* Which program to read. */
struct program_choice {
	const char *name; /* "" for the first */
	bool drums; /* the first is the first drum program, if there is one */
};

struct draft {
	struct locator *locator;
	struct program_choice choice;
	const char *format; /* "sf2", "sfz", "gig", "hydrogen", "kit" or "preset" */
	struct bank_header header;
	GArray *regions; /* of struct draft_region */
	GArray *tables[BANK_TABLE_COUNT]; /* but for the regions */
	GPtrArray *problems; /* warnings, each once */
	GPtrArray *files; /* the path of every file that the bank consists of */
	size_t missing_count; /* of files */

	GHashTable *sounds;
	GHashTable *curves;
	GHashTable *counters;
	GHashTable *said;
	GStringChunk *names;
	GArray *kept;
};

struct draft *draft_create(struct locator *locator, struct program_choice choice);
void draft_destroy(struct draft *draft);

void draft_warn(struct draft *draft, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* True only the first time, for what is to be said once. */
bool draft_first_mention(struct draft *draft, const char *subject);

/* Releases the object with the draft, the last one first. */
void draft_keep(struct draft *draft, void *object, GDestroyNotify release);

/* A copy that lasts as long as the draft. */
const char *draft_name(struct draft *draft, const char *text);

/* Appends one item, and returns its index. */
uint32_t draft_append(struct draft *draft, enum bank_table table, const void *item);
uint32_t draft_text(struct draft *draft, const char *text);

/* A name that is taken gets a number. */
void draft_add_program(struct draft *draft, const char *name, bool drums);
const char *draft_program_name(const struct draft *draft, size_t index);

/* Once all are added: sets and returns `header.program`, and warns if the choice is not there. */
size_t draft_choose_program(struct draft *draft);

/* For a file of one program: adds and chooses it. An empty `name` is taken from `path`. */
void draft_add_only_program(struct draft *draft, const char *name, const char *path, bool drums);

/* The strip of a sound card's pair, from 0; it is added if need be. */
uint32_t draft_output(struct draft *draft, uint32_t pair);

/* Returns the draft's own copy; a second of the same path and variant is the first again. */
struct sound *draft_add_sound(struct draft *draft, const struct sound *sound);

/* Finds a sound file, or warns at `place` and returns NULL. */
const struct sound *draft_find_sound(struct draft *draft, const char *folder, const char *name,
				     const char *place);

/* "*sine", "*noise" or "*silence", looped and at key 60; NULL for another name. */
const struct sound *draft_generated_sound(struct draft *draft, const char *name);
