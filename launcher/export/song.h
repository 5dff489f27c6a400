/* A song as a DAW holds it: tracks of clips, which play patterns of notes or audio files. It knows
 * no file format. Times are ticks. */
#pragma once

#include "launcher/export/survey.h"

enum source_type {
	SOURCE_PATTERN, /* notes on sampler channels */
	SOURCE_AUDIO, /* audio clips */
};

struct song_track {
	char *name;
	uint32_t color; /* RRGGBBAA */
	enum source_type source_type;
	const char *why_audio; /* NULL unless the whole track is a stem */
};

/* One audio file, and how it is made and played. */
struct song_channel {
	char *name;
	char *file; /* a bare name, unique in the song */
	guint track;
	enum source_type source_type;

	const struct sound *sound; /* NULL for a stem */
	int32_t stem_id; /* its lane */
	int64_t stem_tick; /* where the stem's file starts */

	double pitch; /* of the note in the sample; its nearest key is the root */
	double velocity;
	int64_t held_frames; /* how long that note is held */
	bool gated; /* notes end where they are written to, and not with the sample */
	double release_seconds; /* measured when the sample is made */
};

struct song_note {
	int64_t position; /* in its pattern */
	int64_t length;
	int32_t channel;
	int32_t key;
	int32_t cents;
	int32_t percent; /* of the velocity at which the sample was made */
};

struct song_pattern {
	char *name;
	guint track;
	GArray *notes; /* of struct song_note, by position */
};

struct song_clip {
	int64_t position;
	int64_t length;
	int64_t offset; /* into its audio file */
	guint track;
	enum source_type source_type;
	guint index; /* of its pattern, or of its channel */
	bool muted;
};

struct song {
	const struct survey *survey; /* outlives the song */
	char *file_prefix;
	GArray *tracks;
	GArray *channels;
	GArray *patterns;
	GArray *clips; /* by position, once arranged */
	GHashTable *files; /* the channels' names, with their case folded */
};

#define SONG_AT(song, list, index) (&g_array_index((song)->list##s, struct song_##list, index))

/* The names of its audio files start with `file_prefix`. */
struct song *song_create(const struct survey *survey, const char *file_prefix);
void song_destroy(struct song *song);

/* Copies the channel, gives it the name and a file, and returns its index. */
guint song_add_channel(struct song *song, struct song_channel channel, const char *name);

/* Leaves out a clip that has no length. */
void song_add_clip(struct song *song, struct song_clip clip);

/* The tick of an edit that took effect at this frame, which may be up to a block before its time.
 */
int64_t song_edit_tick(const struct song *song, int64_t frame);
