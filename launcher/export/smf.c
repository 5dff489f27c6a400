#include "launcher/export/smf.h"

#include <string.h>

#include "ipc/log.h"
#include "launcher/export/arrange.h"
#include "model/error.h"

#define DIVISION 960
#define MAX_TICKS 0x0fffffff
#define DRUM_CHANNEL 9
#define TONE_CHANNELS 15

enum {
	NOTE_OFF = 0x80,
	NOTE_ON = 0x90,
	META = 0xff,
	META_COPYRIGHT = 0x02,
	META_NAME = 0x03,
	META_END = 0x2f,
	META_TEMPO = 0x51,
	META_METER = 0x58,
};

struct track {
	GByteArray *bytes;
	int64_t tick;
};

struct note_message {
	int64_t tick;
	uint8_t bytes[3];
};

static void put_big_endian(GByteArray *out, uint32_t value, guint size)
{
	uint32_t big = GUINT32_TO_BE(value);
	g_byte_array_append(out, (const guint8 *)&big + sizeof(big) - size, size);
}

static void put_quantity(GByteArray *out, uint32_t value)
{
	for (int shift = 21; shift > 0; shift -= 7) {
		if (value >> shift)
			put_big_endian(out, 0x80 | (value >> shift & 0x7f), 1);
	}
	put_big_endian(out, value & 0x7f, 1);
}

static void put_time(struct track *track, int64_t tick)
{
	put_quantity(track->bytes, (uint32_t)MAX(tick - track->tick, 0));
	track->tick = MAX(tick, track->tick);
}

static void put_meta(struct track *track, int64_t tick, uint8_t type, const void *data, size_t size)
{
	put_time(track, tick);
	put_big_endian(track->bytes, META << 8 | type, 2);
	put_quantity(track->bytes, (uint32_t)size);
	g_byte_array_append(track->bytes, data, (guint)size);
}

static int64_t tick_of(const struct survey *survey, int64_t frame)
{
	return llround(survey_beat(survey, MIN(frame, survey->timeline.frames)) * DIVISION);
}

static struct track open_track(const char *name)
{
	struct track track = {g_byte_array_new()};
	put_meta(&track, 0, META_NAME, name, strlen(name));
	return track;
}

static void close_track(struct track *track, const struct survey *survey, GByteArray *out)
{
	put_meta(track, tick_of(survey, survey->timeline.frames), META_END, NULL, 0);
	g_byte_array_append(out, (const guint8 *)"MTrk", 4);
	put_big_endian(out, track->bytes->len, 4);
	g_byte_array_append(out, track->bytes->data, track->bytes->len);
	g_byte_array_unref(track->bytes);
}

static void put_conductor(GByteArray *out, const struct survey *survey)
{
	struct track track = open_track(survey->title);
	if (survey->author[0])
		put_meta(&track, 0, META_COPYRIGHT, survey->author, strlen(survey->author));
	const uint8_t meter[] = {(uint8_t)survey->timeline.meter, 2, 24, 8};
	put_meta(&track, 0, META_METER, meter, sizeof(meter));
	for (size_t i = 0; i < survey->tempos->len; i++) {
		const struct tempo_change *change =
			&g_array_index(survey->tempos, struct tempo_change, i);
		uint32_t microseconds = GUINT32_TO_BE((uint32_t)lround(60e6 / change->bpm));
		put_meta(&track, i ? llround(change->beat * DIVISION) : 0, META_TEMPO,
			 (const char *)&microseconds + 1, 3);
	}
	close_track(&track, survey, out);
}

/* At one tick the ends come first, so that a repeated key is struck again. */
static int compare_messages(const void *first, const void *second)
{
	const struct note_message *a = first;
	const struct note_message *b = second;
	return a->tick != b->tick ? (a->tick > b->tick) - (a->tick < b->tick)
				  : memcmp(a->bytes, b->bytes, 2);
}

static void add_note(GArray *messages, const struct survey *survey, const struct played_note *note,
		     int tone_channel)
{
	int64_t start = tick_of(survey, note->span.start);
	if (start >= tick_of(survey, survey->timeline.frames) || note->span.end <= note->span.start)
		return;
	int channel = note->sound->kind == SOUND_DRUM ? DRUM_CHANNEL : tone_channel;
	uint8_t key = (uint8_t)MAX(lround(note->pitch), 0);
	uint8_t velocity = (uint8_t)CLAMP(lround(note->velocity * 127), 1, 127);
	const struct note_message pair[] = {
		{start, {(uint8_t)(NOTE_ON | channel), key, velocity}},
		{MAX(tick_of(survey, note->span.end), start + 1),
		 {(uint8_t)(NOTE_OFF | channel), key, 64}},
	};
	g_array_append_vals(messages, pair, 2);
}

/* Returns whether the lane had notes. */
static bool put_lane(GByteArray *out, const struct survey *survey, const struct lane *lane,
		     int index)
{
	int channel = index % TONE_CHANNELS + (index % TONE_CHANNELS >= DRUM_CHANNEL);
	g_autoptr(GArray) messages = g_array_new(false, false, sizeof(struct note_message));
	for (size_t s = 0; s < lane->sections->len; s++) {
		const GArray *notes = ((struct section *)lane->sections->pdata[s])->notes;
		for (size_t i = 0; i < notes->len; i++)
			add_note(messages, survey, &g_array_index(notes, struct played_note, i),
				 channel);
	}
	if (messages->len == 0)
		return false;
	g_array_sort(messages, compare_messages);
	struct track track = open_track(lane->name);
	for (size_t i = 0; i < messages->len; i++) {
		const struct note_message *message =
			&g_array_index(messages, struct note_message, i);
		put_time(&track, message->tick);
		g_byte_array_append(track.bytes, message->bytes, sizeof(message->bytes));
	}
	close_track(&track, survey, out);
	return true;
}

GBytes *smf_encode(const struct survey *survey, const GArray *choices, GError **error)
{
	if (tick_of(survey, survey->timeline.frames) > MAX_TICKS ||
	    survey->lanes->len >= UINT16_MAX) {
		error_set(error, "the song has more ticks or tracks than a MIDI file holds");
		return NULL;
	}
	g_autoptr(GByteArray) tracks = g_byte_array_new();
	put_conductor(tracks, survey);
	int count = 0;
	for (size_t i = 0; i < survey->lanes->len; i++) {
		const struct source_choice *choice =
			arrange_find_choice(choices, survey->lanes->pdata[i]);
		if (!choice || choice->source_type == SOURCE_PATTERN)
			count += put_lane(tracks, survey, survey->lanes->pdata[i], count);
	}
	if (count == 0)
		log_warning("no notes were played, so the MIDI file has only the tempo");
	GByteArray *file = g_byte_array_new();
	g_byte_array_append(file, (const guint8 *)"MThd", 4);
	put_big_endian(file, 6, 4);
	put_big_endian(file, 1, 2);
	put_big_endian(file, (uint32_t)count + 1, 2);
	put_big_endian(file, DIVISION, 2);
	g_byte_array_append(file, tracks->data, tracks->len);
	return g_byte_array_free_to_bytes(file);
}
