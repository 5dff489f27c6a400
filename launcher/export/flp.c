/* The order and the constants are those of projects that FL Studio 20 saved. Nobody knows which of
 * them it can do without, so all are written. */
#include "launcher/export/flp.h"

#include <string.h>

#include "launcher/export/flp_channel.h"
#include "launcher/export/flp_event.h"

enum {
	FLP_BEATS_PER_BAR = 17,
	FLP_BEAT_NOTE = 18,
	FLP_PATTERN = 65,
	FLP_INSERT_SLOT = 98,
	FLP_ARRANGEMENT = 99,
	FLP_WINDOW_HEIGHT = 133,
	FLP_CURRENT_GROUP = 146,
	FLP_INSERT_OUTPUT = 147,
	FLP_INSERT_COLOR = 149,
	FLP_PATTERN_COLOR = 150,
	FLP_INSERT_INPUT = 154,
	FLP_TEMPO = 156,
	FLP_PATTERN_NAME = 193,
	FLP_TITLE = 194,
	FLP_COMMENT = 195,
	FLP_VERSION = 199,
	FLP_LICENSEE = 200,
	FLP_DATA_FOLDER = 202,
	FLP_INSERT_NAME = 204,
	FLP_GENRE = 206,
	FLP_AUTHOR = 207,
	FLP_INITIAL_CONTROLS = 216,
	FLP_NOTES = 224,
	FLP_MIXER_VALUES = 225,
	FLP_MIDI_DEFAULT = 226,
	FLP_GROUP_NAME = 231,
	FLP_PLAYLIST = 233,
	FLP_INSERT_ROUTES = 235,
	FLP_INSERT_FLAGS = 236,
	FLP_TRACK = 238,
	FLP_TRACK_NAME = 239,
	FLP_ARRANGEMENT_NAME = 241,
};

/* The size of a playlist record goes with this version: later ones expect 60 bytes or more. */
#define VERSION "20.7.2.1852"
#define CLIP_BYTES 32
#define NOTE_BYTES 24
#define PATTERN_BASE 0x5000
#define PLAYLIST_TRACKS 500
#define USUAL_TRACK_COLOR 0x565148
#define INSERTS 127
#define INSERT_SLOTS 10

#define PUT_CONSTANTS(out, ...) \
	flp_constants(out, (const struct flp_constant[]){__VA_ARGS__}, \
		      sizeof((const struct flp_constant[]){__VA_ARGS__}) / \
			      sizeof(struct flp_constant))

static void put_project(GByteArray *out, const struct survey *survey)
{
	flp_bytes(out, FLP_VERSION, VERSION, sizeof(VERSION));
	PUT_CONSTANTS(out, {159, 1852}, {37, 1});
	flp_text(out, FLP_LICENSEE, "");
	flp_number(out, FLP_TEMPO, (uint32_t)lround(survey->timeline.bpm * 1000));
	/* The first pattern is selected; song mode; no swing; no master pitch. */
	PUT_CONSTANTS(out, {67, 1}, {9, 1}, {11, 0}, {80, 0});
	flp_number(out, FLP_BEATS_PER_BAR, (uint32_t)survey->timeline.meter);
	flp_number(out, FLP_BEAT_NOTE, 4);
	PUT_CONSTANTS(out, {35, 1}, {23, 0}, {30, 1}, {10, 0});
	flp_text(out, FLP_TITLE, survey->title);
	flp_text(out, FLP_GENRE, "");
	flp_text(out, FLP_AUTHOR, survey->author);
	flp_text(out, FLP_DATA_FOLDER, "");
	flp_text(out, FLP_COMMENT, "");
	flp_text(out, FLP_GROUP_NAME, "Unsorted");
	flp_number(out, FLP_CURRENT_GROUP, UINT32_MAX);
	flp_bytes(out, FLP_INITIAL_CONTROLS, NULL, 0);
}

static void put_pattern(GByteArray *out, const struct song *song, guint index)
{
	const struct song_pattern *pattern = SONG_AT(song, pattern, index);
	g_autoptr(GByteArray) notes = g_byte_array_new();
	for (size_t i = 0; i < pattern->notes->len; i++) {
		const struct song_note *note = &g_array_index(pattern->notes, struct song_note, i);
		int64_t fine_pitch = 120 + lround(note->cents / 10.0);
		flp_record(notes, NOTE_BYTES,
			   FLP_FIELDS({0, 4, note->position}, {4, 2, 0x4000}, {6, 2, note->channel},
				      {8, 4, note->length}, {12, 2, note->key}, {16, 1, fine_pitch},
				      {18, 1, 64}, {20, 1, 64}, {21, 1, note->percent},
				      {22, 1, 128}, {23, 1, 128}));
	}
	flp_number(out, FLP_PATTERN, index + 1);
	flp_bytes(out, FLP_NOTES, notes->data, notes->len);
	flp_number(out, FLP_PATTERN_COLOR, flp_color(SONG_AT(song, track, pattern->track)->color));
	flp_text(out, FLP_PATTERN_NAME, pattern->name);
}

static void put_midi_defaults(GByteArray *out)
{
	static const uint32_t defaults[][4] = {{0x01, 0x00, 0x0fff9001, 0x01d5},
					       {0xfd, 0x00, 0x0fff9080, 0x01d5},
					       {0xff, 0xff, 0x0fff0004, 0xfffffe00}};
	for (size_t i = 0; i < G_N_ELEMENTS(defaults); i++)
		flp_record_event(out, FLP_MIDI_DEFAULT, 20,
				 FLP_FIELDS({0, 4, defaults[i][0]}, {4, 4, defaults[i][1]},
					    {8, 4, defaults[i][2]}, {12, 4, 4},
					    {16, 4, defaults[i][3]}));
}

/* A pattern's offsets are ticks. An audio clip's are milliseconds, as a float; left unset, FL
 * Studio would stretch the clip to the whole file. */
static int64_t offset_field(const struct song *song, const struct song_clip *clip, int64_t ticks)
{
	float milliseconds = (float)timeline_ms(&song->survey->timeline, ticks);
	uint32_t bits = 0;
	memcpy(&bits, &milliseconds, sizeof(bits));
	return clip->source_type == SOURCE_AUDIO ? bits : ticks;
}

static void put_playlist(GByteArray *out, const struct song *song)
{
	g_autoptr(GByteArray) records = g_byte_array_new();
	for (size_t i = 0; i < song->clips->len; i++) {
		const struct song_clip *clip = SONG_AT(song, clip, i);
		guint item =
			clip->index + (clip->source_type == SOURCE_AUDIO ? 0 : PATTERN_BASE + 1);
		flp_record(
			records, CLIP_BYTES,
			FLP_FIELDS({0, 4, clip->position}, {4, 2, PATTERN_BASE}, {6, 2, item},
				   {8, 4, clip->length}, {12, 2, PLAYLIST_TRACKS - 1 - clip->track},
				   {16, 2, 120}, {18, 2, clip->muted ? 0x2040 : 0x0040},
				   {20, 4, 0x80806440},
				   {24, 4, offset_field(song, clip, clip->offset)},
				   {28, 4, offset_field(song, clip, clip->offset + clip->length)}));
	}
	flp_number(out, FLP_ARRANGEMENT, 0);
	flp_text(out, FLP_ARRANGEMENT_NAME, "Arrangement");
	PUT_CONSTANTS(out, {36, 0});
	flp_bytes(out, FLP_PLAYLIST, records->data, records->len);
}

static void put_tracks(GByteArray *out, const struct song *song)
{
	for (guint number = 1; number <= PLAYLIST_TRACKS; number++) {
		const struct song_track *track =
			number <= song->tracks->len ? SONG_AT(song, track, number - 1) : NULL;
		flp_record_event(
			out, FLP_TRACK, 66,
			FLP_FIELDS({0, 4, number},
				   {4, 4, track ? flp_color(track->color) : USUAL_TRACK_COLOR},
				   {12, 1, 1}, {13, 4, FLP_ONE_F32},
				   {17, 4, number <= 33 ? -16 : -1}, {30, 1, 5}, {38, 1, 1},
				   {53, 8, -1}, {61, 1, 1}));
		if (track)
			flp_text(out, FLP_TRACK_NAME, track->name);
	}
	PUT_CONSTANTS(out, {100, 0}, {29, 1}, {39, 1}, {31, 0}, {38, 1});
}

/* Insert 0 is the master, and the last stands for whichever is selected. */
static void put_insert(GByteArray *out, const struct song *song, guint index)
{
	bool ordinary = index > 0 && index < INSERTS - 1;
	if (ordinary && index <= song->tracks->len) {
		flp_number(out, FLP_INSERT_COLOR,
			   flp_color(SONG_AT(song, track, index - 1)->color));
		flp_text(out, FLP_INSERT_NAME, SONG_AT(song, track, index - 1)->name);
	}
	flp_record_event(out, FLP_INSERT_FLAGS, 12, FLP_FIELDS({4, 4, ordinary ? 0x4c : 0x0c}));
	for (uint32_t slot = 0; slot < INSERT_SLOTS; slot++)
		flp_number(out, FLP_INSERT_SLOT, slot);
	flp_record_event(out, FLP_INSERT_ROUTES, INSERTS, FLP_FIELDS({0, 1, ordinary}));
	flp_number(out, FLP_INSERT_INPUT, UINT32_MAX);
	flp_number(out, FLP_INSERT_OUTPUT, index == 0 ? 0 : UINT32_MAX);
}

static void put_mixer_value(GByteArray *values, int parameter, int place, int value)
{
	flp_record(values, 12, FLP_FIELDS({4, 2, parameter}, {6, 2, place}, {8, 4, value}));
}

static void put_mixer_values(GByteArray *out)
{
	/* Volume, pan and width; the equaliser's gains, frequencies and widths. */
	static const int at_rest[][2] = {
		{0x1fc0, 12800}, {0x1fc1, 0},     {0x1fc2, 0},     {0x1fd0, 0},
		{0x1fd1, 0},     {0x1fd2, 0},     {0x1fd8, 5777},  {0x1fd9, 33145},
		{0x1fda, 55825}, {0x1fe0, 17500}, {0x1fe1, 17500}, {0x1fe2, 17500},
	};
	g_autoptr(GByteArray) values = g_byte_array_new();
	put_mixer_value(values, 0, 0x4000, 12800);
	for (int place = 0x2000; place < 0x2000 + 64 * INSERTS; place += 64) {
		for (int slot = 0; slot < INSERT_SLOTS; slot++) {
			put_mixer_value(values, 0x1f00, place + slot, 1);
			put_mixer_value(values, 0x1f01, place + slot, 12800);
		}
		for (size_t i = 0; i < G_N_ELEMENTS(at_rest); i++)
			put_mixer_value(values, at_rest[i][0], place, at_rest[i][1]);
	}
	flp_bytes(out, FLP_MIXER_VALUES, values->data, values->len);
}

GBytes *flp_encode(const struct song *song)
{
	g_autoptr(GByteArray) events = g_byte_array_new();
	put_project(events, song->survey);
	for (guint i = 0; i < song->patterns->len; i++)
		put_pattern(events, song, i);
	put_midi_defaults(events);
	for (guint i = 0; i < song->channels->len; i++)
		flp_channel_encode(events, song, i);
	put_playlist(events, song);
	put_tracks(events, song);
	for (guint i = 0; i < INSERTS; i++)
		put_insert(events, song, i);
	put_mixer_values(events);
	flp_number(events, FLP_WINDOW_HEIGHT, 312);

	GByteArray *file = g_byte_array_new();
	g_byte_array_append(file, (const guint8 *)"FLhd", 4);
	flp_record(file, 10,
		   FLP_FIELDS({0, 4, 6}, {6, 2, song->channels->len}, {8, 2, TICKS_PER_BEAT}));
	g_byte_array_append(file, (const guint8 *)"FLdt", 4);
	flp_record(file, 4, FLP_FIELDS({0, 4, events->len}));
	g_byte_array_append(file, events->data, events->len);
	return g_byte_array_free_to_bytes(file);
}
