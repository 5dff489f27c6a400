#include "launcher/export/arrange.h"

#include "ipc/log.h"
#include "launcher/export/flp.h"
#include "launcher/export/patterns.h"
#include "model/error.h"

#define ROOT_KEY 60
/* A loop outside these bounds is better served by a stem than by a clip for each time round. */
#define MIN_LOOP_BEATS 0.25
#define MAX_LOOP_SECONDS 600

struct arranger {
	struct song *song;
	const struct timeline *timeline;
	bool whole_sections;
	guint spare_tracks;

	const struct lane *lane;
	guint track;
	int stem_channel; /* -1 until the lane needs one */
};

static bool concerns(const struct source_choice *choice, const struct lane *lane)
{
	return g_hash_table_contains(lane->members, GINT_TO_POINTER(choice->id));
}

const struct source_choice *arrange_find_choice(const GArray *choices, const struct lane *lane)
{
	for (size_t i = choices->len; i-- > 0;) {
		if (concerns(&g_array_index(choices, struct source_choice, i), lane))
			return &g_array_index(choices, struct source_choice, i);
	}
	return NULL;
}

bool arrange_check_choices(const struct survey *survey, const GArray *choices, GError **error)
{
	for (size_t i = 0; i < choices->len; i++) {
		const struct source_choice *choice =
			&g_array_index(choices, struct source_choice, i);
		bool used = false;
		for (size_t l = 0; l < survey->lanes->len; l++)
			used |= concerns(choice, survey->lanes->pdata[l]);
		if (!used)
			return fail(error, "--source: no track is made from a tangible %d",
				    choice->id);
	}
	return true;
}

static void add_track(struct arranger *arranger, const char *suffix, enum source_type source_type,
		      const char *why_audio)
{
	struct song_track track = {g_strconcat(arranger->lane->name, suffix, NULL),
				   arranger->lane->color, source_type, why_audio};
	arranger->track = arranger->song->tracks->len;
	g_array_append_val(arranger->song->tracks, track);
}

static guint add_stem(struct arranger *arranger, enum source_type source_type, int64_t tick)
{
	struct song_channel channel = {.track = arranger->track,
				       .source_type = source_type,
				       .stem_id = arranger->lane->id,
				       .stem_tick = tick,
				       .pitch = ROOT_KEY};
	return song_add_channel(arranger->song, channel, arranger->lane->name);
}

static void add_stem_clip(struct arranger *arranger, struct span span)
{
	int64_t start = song_edit_tick(arranger->song, span.start);
	int64_t end = song_edit_tick(arranger->song, span.end);
	if (end <= start)
		return;
	if (arranger->stem_channel < 0)
		arranger->stem_channel = (int)add_stem(arranger, SOURCE_AUDIO, 0);
	song_add_clip(arranger->song,
		      (struct song_clip){start, end - start, start, arranger->track, SOURCE_AUDIO,
					 (guint)arranger->stem_channel});
}

static guint find_loop_channel(struct arranger *arranger, const struct sound *loop)
{
	for (guint i = 0; i < arranger->song->channels->len; i++) {
		if (SONG_AT(arranger->song, channel, i)->sound == loop)
			return i;
	}
	struct song_channel channel = {.track = arranger->track,
				       .source_type = SOURCE_AUDIO,
				       .sound = loop,
				       .pitch = ROOT_KEY};
	return song_add_channel(arranger->song, channel, loop->name);
}

/* FL Studio does not repeat an audio clip, so each time round is a clip of its own. */
static void add_loop_clips(struct arranger *arranger, const struct section *section)
{
	double cycle = section->loop->loop_beats * TICKS_PER_BEAT;
	double origin = (double)arranger->timeline->first_tick - section->loop_phase * cycle +
			(double)section->span.start / timeline_frames_per_tick(arranger->timeline);
	int64_t first = song_edit_tick(arranger->song, section->span.start);
	int64_t last = song_edit_tick(arranger->song, section->span.end);
	for (int turn = 0; first < last && llround(origin + turn * cycle) < last; turn++) {
		int64_t cycle_start = llround(origin + turn * cycle);
		int64_t start = MAX(cycle_start, first);
		int64_t end = MIN(llround(origin + (turn + 1) * cycle), last);
		song_add_clip(arranger->song,
			      (struct song_clip){start, end - start, start - cycle_start,
						 arranger->track, SOURCE_AUDIO,
						 find_loop_channel(arranger, section->loop)});
	}
}

static bool suits_clips(const struct arranger *arranger, const struct sound *loop)
{
	return loop && loop->loop_beats >= MIN_LOOP_BEATS &&
	       loop->loop_beats * 60 / arranger->timeline->bpm <= MAX_LOOP_SECONDS;
}

/* Whatever sounded without notes: loops, and drones between the notes. */
static void add_unplayed(struct arranger *arranger)
{
	const struct lane *lane = arranger->lane;
	for (size_t i = 0; i < lane->sections->len; i++) {
		const struct section *section = lane->sections->pdata[i];
		if (section->unplayed.end == 0)
			continue;
		if (suits_clips(arranger, section->loop) &&
		    arranger->song->survey->tempos->len == 1)
			add_loop_clips(arranger, section);
		else if (!lane->through_effects)
			add_stem_clip(arranger, section->unplayed);
		else
			log_warning(
				"%s: what sounds in it without notes is left out of its patterns",
				lane->name);
	}
}

/* With no notes to write, a pattern is one note that plays the stem. */
static void add_stem_as_note(struct arranger *arranger)
{
	const GArray *spans = arranger->lane->spans;
	struct song *song = arranger->song;
	int64_t start = song_edit_tick(song, g_array_index(spans, struct span, 0).start);
	int64_t end = song_edit_tick(song, g_array_index(spans, struct span, spans->len - 1).end);
	struct song_note note = {.length = MAX(end - start, 1),
				 .channel = (int32_t)add_stem(arranger, SOURCE_PATTERN, start),
				 .key = ROOT_KEY,
				 .percent = 100};
	struct song_pattern pattern = {g_strdup(arranger->lane->name), arranger->track,
				       g_array_new(false, false, sizeof(note))};
	g_array_append_val(pattern.notes, note);
	song_add_clip(song, (struct song_clip){start, note.length, 0, arranger->track,
					       SOURCE_PATTERN, song->patterns->len});
	g_array_append_val(song->patterns, pattern);
}

static bool has_loops(const struct lane *lane)
{
	for (size_t i = 0; i < lane->sections->len; i++) {
		if (((struct section *)lane->sections->pdata[i])->loop)
			return true;
	}
	return false;
}

static void add_notes(struct arranger *arranger, bool muted)
{
	patterns_add(arranger->song, arranger->lane,
		     (struct pattern_options){arranger->track, muted, arranger->whole_sections});
}

static void add_lane(struct arranger *arranger, const struct source_choice *choice)
{
	const struct lane *lane = arranger->lane;
	bool has_notes = patterns_count_notes(arranger->song, lane) > 0;
	if (choice ? choice->source_type == SOURCE_PATTERN : has_notes && !lane->needs_stem) {
		add_track(arranger, "", SOURCE_PATTERN, NULL);
		if (has_notes) {
			add_notes(arranger, false);
			add_unplayed(arranger);
		} else {
			add_stem_as_note(arranger);
		}
		return;
	}
	if (!has_notes && !lane->needs_stem && has_loops(lane)) {
		add_track(arranger, "", SOURCE_AUDIO, NULL);
		add_unplayed(arranger);
		return;
	}
	const char *why = lane->needs_stem ? lane->needs_stem : "it sounds without notes";
	add_track(arranger, "", SOURCE_AUDIO, choice ? "you chose so" : why);
	for (size_t i = 0; i < lane->spans->len; i++)
		add_stem_clip(arranger, g_array_index(lane->spans, struct span, i));
	/* The stem has the sound; the notes are there too, for whoever wants to change them. */
	if (has_notes && !choice && arranger->spare_tracks > 0) {
		arranger->spare_tracks--;
		add_track(arranger, " (notes)", SOURCE_PATTERN, NULL);
		add_notes(arranger, true);
	}
}

static int compare_clips(const void *first, const void *second)
{
	int64_t a = ((const struct song_clip *)first)->position;
	int64_t b = ((const struct song_clip *)second)->position;
	return (a > b) - (a < b);
}

static struct song *lay_out(const struct survey *survey, const GArray *choices,
			    const char *file_prefix, bool whole_sections)
{
	struct arranger arranger = {song_create(survey, file_prefix), &survey->timeline,
				    whole_sections, FLP_MAX_TRACKS - survey->lanes->len};
	for (size_t i = 0; i < survey->lanes->len; i++) {
		arranger.lane = survey->lanes->pdata[i];
		arranger.stem_channel = -1;
		add_lane(&arranger, arrange_find_choice(choices, arranger.lane));
	}
	g_array_sort(arranger.song->clips, compare_clips);
	return arranger.song;
}

struct song *arrange(const struct survey *survey, const GArray *choices, const char *file_prefix,
		     GError **error)
{
	if (survey->lanes->len > FLP_MAX_TRACKS) {
		error_set(error,
			  "the song has %u tracks, and FL Studio's mixer holds %d; join some in an "
			  "effect, or use `tactus render --stems`",
			  survey->lanes->len, FLP_MAX_TRACKS);
		return NULL;
	}
	struct song *song = lay_out(survey, choices, file_prefix, false);
	if (song->patterns->len > FLP_MAX_PATTERNS) {
		song_destroy(song);
		song = lay_out(survey, choices, file_prefix, true);
	}
	if (song->patterns->len <= FLP_MAX_PATTERNS && song->channels->len <= FLP_MAX_CHANNELS)
		return song;
	error_set(error,
		  "the song has %u patterns and %u channels, and an FL Studio project holds %d and "
		  "%d; make some tracks stems with --source ID=audio",
		  song->patterns->len, song->channels->len, FLP_MAX_PATTERNS, FLP_MAX_CHANNELS);
	song_destroy(song);
	return NULL;
}
