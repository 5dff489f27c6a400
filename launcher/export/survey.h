/* What a performance played, learnt by playing it once and watching the engine through its tap.
 * Times are frames of the performance. A lane is one chain that reaches the Output. */
#pragma once

#include "launcher/export/timeline.h"
#include "launcher/offline/piece.h"
#include "launcher/offline/progress.h"

/* A stereo stem of this length is a WAV of nearly 4 GB. */
#define SURVEY_MAX_FRAMES INT64_C(500000000)

struct span {
	int64_t start;
	int64_t end;
};

enum sound_kind {
	SOUND_TONE, /* one sample, played at many pitches */
	SOUND_DRUM,
	SOUND_LOOP,
};

/* A generator with one set of values: something that one sample can stand for. */
struct sound {
	enum sound_kind kind;
	int32_t id;
	char *name;
	char *fingerprint;
	struct scene *solo; /* the generator, what it plays through, and the globals */
	int drum_key;
	double loop_beats;
};

struct played_note {
	struct span span;
	double pitch; /* as it sounded, in MIDI keys */
	double velocity; /* 0..1 */
	const struct sound *sound;
};

/* A stretch in which one generator was connected, and nothing about it was switched. */
struct section {
	struct span span;
	const struct sound *loop; /* or NULL */
	double loop_phase; /* 0..1, at the start */
	double pattern_beats; /* its Sequencers' longest pattern; 0 without one */
	GArray *notes; /* of struct played_note */
	struct span unplayed; /* where it sounded with no notes, as a drone does; else empty */
};

struct lane {
	int32_t id; /* of the chain's last tangible */
	char *name;
	uint32_t color;
	bool through_effects;
	const char *needs_stem; /* why samples and notes cannot stand for it, or NULL */
	GHashTable *members; /* the ids of all that played in it, controllers included */
	GArray *spans; /* of struct span: where it was connected and sounded */
	GPtrArray *sections;
	GPtrArray *sounds;
};

struct tempo_change {
	int64_t frame;
	double beat; /* counted from the song's start */
	double bpm;
};

struct survey {
	char *title;
	char *author;
	struct timeline timeline;
	GArray *tempos; /* of struct tempo_change; the first is at frame 0 */
	GPtrArray *lanes; /* those that sounded, in the order in which they began */
};

/* Plays `bars` bars, or with 0 the whole of a take. It leaves the workbench's scene as it was. */
struct survey *survey_take(const struct piece *piece, int bars, struct progress *progress,
			   GError **error);
void survey_destroy(struct survey *survey);

/* The beat at a frame, following every change of tempo. */
double survey_beat(const struct survey *survey, int64_t frame);
