#include "launcher/export/patterns.h"

#define MAX_HELD_SECONDS 30
/* A drum rings out, however short its step. */
#define DRUM_HELD_SECONDS 6

struct writer {
	struct song *song;
	const struct timeline *timeline;
	const struct lane *lane;
	struct pattern_options options;
	GHashTable *channels; /* a sound to its index */
	GHashTable *patterns; /* the bytes of its notes to its index */
};

static const struct played_note *note_at(const struct section *section, size_t index)
{
	return &g_array_index(section->notes, struct played_note, index);
}

static bool is_within(const struct timeline *timeline, const struct played_note *note)
{
	return note->span.end > note->span.start &&
	       timeline_tick(timeline, note->span.start) <
		       timeline_tick(timeline, timeline->frames);
}

/* Of one sound, or with NULL of all. */
static GPtrArray *gather_notes(const struct song *song, const struct lane *lane,
			       const struct sound *sound)
{
	GPtrArray *notes = g_ptr_array_new();
	for (size_t s = 0; s < lane->sections->len; s++) {
		const struct section *section = lane->sections->pdata[s];
		for (size_t i = 0; i < section->notes->len; i++) {
			const struct played_note *note = note_at(section, i);
			if ((!sound || note->sound == sound) &&
			    is_within(&song->survey->timeline, note))
				g_ptr_array_add(notes, (void *)note);
		}
	}
	return notes;
}

size_t patterns_count_notes(const struct song *song, const struct lane *lane)
{
	g_autoptr(GPtrArray) notes = gather_notes(song, lane, NULL);
	return notes->len;
}

static int compare_pitches(const void *first, const void *second)
{
	double a = (*(struct played_note *const *)first)->pitch;
	double b = (*(struct played_note *const *)second)->pitch;
	return (a > b) - (a < b);
}

/* The sample is the median note, held long enough for any note at the speed of its own pitch. */
static void add_channel(struct writer *writer, const struct sound *sound)
{
	g_autoptr(GPtrArray) notes = gather_notes(writer->song, writer->lane, sound);
	if (notes->len == 0)
		return;
	g_ptr_array_sort(notes, compare_pitches);
	struct song_channel channel = {
		.track = writer->options.track,
		.source_type = SOURCE_PATTERN,
		.sound = sound,
		.pitch = ((struct played_note *)notes->pdata[notes->len / 2])->pitch,
		.gated = sound->kind == SOUND_TONE && !writer->lane->through_effects,
	};
	double held_frames =
		sound->kind == SOUND_DRUM ? DRUM_HELD_SECONDS * writer->timeline->rate : 0;
	for (size_t i = 0; i < notes->len; i++) {
		const struct played_note *note = notes->pdata[i];
		double speed = channel.gated ? exp2((note->pitch - channel.pitch) / 12) : 1;
		held_frames =
			fmax(held_frames, (double)(note->span.end - note->span.start) * speed);
		channel.velocity = fmax(channel.velocity, note->velocity);
	}
	channel.held_frames = llround(fmin(held_frames, MAX_HELD_SECONDS * writer->timeline->rate));
	guint index = song_add_channel(writer->song, channel, sound->name);
	g_hash_table_insert(writer->channels, (void *)sound, GUINT_TO_POINTER(index));
}

static struct song_note write_note(const struct writer *writer, const struct played_note *note,
				   int64_t clip_start)
{
	guint index = GPOINTER_TO_UINT(g_hash_table_lookup(writer->channels, note->sound));
	const struct song_channel *channel = SONG_AT(writer->song, channel, index);
	double pitch = note->pitch - channel->pitch + round(channel->pitch);
	double key = CLAMP(round(pitch), 0, 127);
	double length = (double)(note->span.end - note->span.start) /
			timeline_frames_per_tick(writer->timeline);
	return (struct song_note){
		.position = MAX(timeline_tick(writer->timeline, note->span.start) - clip_start, 0),
		.length = MAX(llround(length), 1),
		.channel = (int32_t)index,
		.key = (int32_t)key,
		.cents = (int32_t)lround(100 * (pitch - key)),
		.percent = (int32_t)MAX(lround(100 * note->velocity / channel->velocity), 1),
	};
}

static int compare_notes(const void *first, const void *second)
{
	const struct song_note *a = first;
	const struct song_note *b = second;
	return a->position != b->position
		       ? (a->position > b->position) - (a->position < b->position)
		       : a->key - b->key;
}

/* Takes the notes. A pattern that repeats is one pattern, so an edit to it reaches every clip. */
static guint find_pattern(struct writer *writer, GArray *notes)
{
	g_array_sort(notes, compare_notes);
	g_autoptr(GBytes) bytes = g_bytes_new(notes->data, notes->len * sizeof(struct song_note));
	void *known = NULL;
	if (g_hash_table_lookup_extended(writer->patterns, bytes, NULL, &known)) {
		g_array_unref(notes);
		return GPOINTER_TO_UINT(known);
	}
	guint index = writer->song->patterns->len;
	g_hash_table_insert(writer->patterns, g_bytes_ref(bytes), GUINT_TO_POINTER(index));
	struct song_pattern pattern = {
		g_strdup_printf("%s #%u", writer->lane->name, g_hash_table_size(writer->patterns)),
		writer->options.track, notes};
	g_array_append_val(writer->song->patterns, pattern);
	return index;
}

/* Clips are cut where a pattern comes round, or for a short one where it does so on a bar line. */
static int64_t period_of(const struct writer *writer, const struct section *section)
{
	int64_t bar = (int64_t)writer->timeline->meter * TICKS_PER_BEAT;
	int64_t pattern = llround(section->pattern_beats * TICKS_PER_BEAT);
	if (pattern == 0 || writer->options.whole_sections)
		return INT32_MAX;
	return bar % pattern == 0 ? bar : pattern;
}

static int64_t round_up(int64_t tick, int64_t period)
{
	return (tick + period - 1) / period * period;
}

static void add_section(struct writer *writer, const struct section *section)
{
	int64_t period = period_of(writer, section);
	int64_t start = song_edit_tick(
		writer->song, MAX(section->span.start, section->unplayed.end - BLOCK_FRAMES));
	int64_t last = song_edit_tick(writer->song, section->span.end);
	for (size_t next = 0; next < section->notes->len;) {
		int64_t tick = MAX(
			timeline_tick(writer->timeline, note_at(section, next)->span.start), start);
		start = MAX(start, tick / period * period);
		int64_t end = round_up(start + 1, period);
		GArray *notes = g_array_new(false, false, sizeof(struct song_note));
		for (; next < section->notes->len; next++) {
			const struct played_note *played = note_at(section, next);
			if (!is_within(writer->timeline, played))
				continue;
			struct song_note note = write_note(writer, played, start);
			if (start + note.position >= end)
				break;
			/* A note is not cut in two, unless only rounding carries it over. */
			end = MAX(end, round_up(start + note.position + note.length - 1, period));
			last = MAX(last, start + note.position + 1);
			g_array_append_val(notes, note);
		}
		struct song_clip clip = {
			start,          MIN(end, last) - start,        0, writer->options.track,
			SOURCE_PATTERN, .muted = writer->options.muted};
		start = end;
		if (notes->len == 0) {
			g_array_unref(notes);
			continue;
		}
		clip.index = find_pattern(writer, notes);
		song_add_clip(writer->song, clip);
	}
}

void patterns_add(struct song *song, const struct lane *lane, struct pattern_options options)
{
	g_autoptr(GHashTable) channels = g_hash_table_new(NULL, NULL);
	g_autoptr(GHashTable) patterns = g_hash_table_new_full(g_bytes_hash, g_bytes_equal,
							       (GDestroyNotify)g_bytes_unref, NULL);
	struct writer writer = {song, &song->survey->timeline, lane, options, channels, patterns};
	for (size_t i = 0; i < lane->sounds->len; i++)
		add_channel(&writer, lane->sounds->pdata[i]);
	for (size_t i = 0; i < lane->sections->len; i++)
		add_section(&writer, lane->sections->pdata[i]);
}
