#include "loader/bank/kit_write.h"

#define FIRST_NAMED_NOTE 35

const char *const drum_groups[DRUM_GROUPS] = {"KICK", "SNARE", "HH", "CYMBALS", "TOMS", "PERC"};

/* The first that matches decides. */
static const struct {
	const char *pattern;
	int group;
} words[] = {
	{"cow|tamb|clap|shak|maraca|conga|bongo|clave|jingle|tree", 5},
	{"hat|(?<![a-z])[co]?hh", 2},
	{"kick|kik|bass ?_?drum|(?<![a-z])bd", 0},
	{"snare|snr|stick|(?<![a-z])(sd|rim)", 1},
	{"(?<!bot|cus)tom", 4},
	{"cym|crash|ride|splash|china|bell", 3},
};

static const char *const names[] = {
	"Acoustic Bass Drum",
	"Bass Drum",
	"Side Stick",
	"Snare",
	"Hand Clap",
	"Electric Snare",
	"Low Floor Tom",
	"Closed Hi-Hat",
	"High Floor Tom",
	"Pedal Hi-Hat",
	"Low Tom",
	"Open Hi-Hat",
	"Low-Mid Tom",
	"High-Mid Tom",
	"Crash",
	"High Tom",
	"Ride",
	"China",
	"Ride Bell",
	"Tambourine",
	"Splash",
	"Cowbell",
	"Crash 2",
	"Vibraslap",
	"Ride 2",
	"High Bongo",
	"Low Bongo",
	"Muted High Conga",
	"Open High Conga",
	"Low Conga",
	"High Timbale",
	"Low Timbale",
	"High Agogo",
	"Low Agogo",
	"Cabasa",
	"Maracas",
	"Short Whistle",
	"Long Whistle",
	"Short Guiro",
	"Long Guiro",
	"Claves",
	"High Wood Block",
	"Low Wood Block",
	"Muted Cuica",
	"Open Cuica",
	"Muted Triangle",
	"Open Triangle",
};

const char *drum_name_of(int note)
{
	int index = note - FIRST_NAMED_NOTE;
	return index >= 0 && index < (int)G_N_ELEMENTS(names) ? names[index] : NULL;
}

const char *drum_group_of(const char *name, int note)
{
	const char *clues[] = {name, drum_name_of(note)};
	for (size_t clue = 0; clue < G_N_ELEMENTS(clues) && clues[clue]; clue++) {
		for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
			if (g_regex_match_simple(words[i].pattern, clues[clue],
						 G_REGEX_CASELESS | G_REGEX_RAW, 0))
				return drum_groups[words[i].group];
		}
	}
	return drum_groups[DRUM_GROUPS - 1];
}
