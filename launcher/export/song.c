#include "launcher/export/song.h"

#include <string.h>

/* In characters, which keeps a whole name within the 255 bytes of a file system. */
#define MAX_PREFIX_LENGTH 20
#define MAX_NAME_LENGTH 38

static void clear_track(void *track)
{
	g_free(((struct song_track *)track)->name);
}

static void clear_channel(void *channel)
{
	g_free(((struct song_channel *)channel)->name);
	g_free(((struct song_channel *)channel)->file);
}

static void clear_pattern(void *pattern)
{
	g_free(((struct song_pattern *)pattern)->name);
	g_array_unref(((struct song_pattern *)pattern)->notes);
}

static GArray *list_create(guint size, GDestroyNotify clear)
{
	GArray *list = g_array_new(false, false, size);
	g_array_set_clear_func(list, clear);
	return list;
}

/* FL Studio runs on Windows and macOS, and takes %...% in a path for a variable. */
static char *portable(const char *text, long max_length)
{
	g_autofree char *valid = g_utf8_make_valid(text, -1);
	char *name = g_utf8_substring(valid, 0, MIN(g_utf8_strlen(valid, -1), max_length));
	for (char *at = name; *at; at++) {
		if (g_ascii_iscntrl(*at) || strchr("<>:\"/\\|?*%", *at))
			*at = '_';
	}
	return name;
}

struct song *song_create(const struct survey *survey, const char *file_prefix)
{
	struct song *song = g_new(struct song, 1);
	*song = (struct song){
		.survey = survey,
		.file_prefix = portable(file_prefix, MAX_PREFIX_LENGTH),
		.tracks = list_create(sizeof(struct song_track), clear_track),
		.channels = list_create(sizeof(struct song_channel), clear_channel),
		.patterns = list_create(sizeof(struct song_pattern), clear_pattern),
		.clips = list_create(sizeof(struct song_clip), NULL),
		.files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
	};
	/* Two projects in one folder must not share files, even if their names come out the same.
	 */
	if (strcmp(song->file_prefix, file_prefix) != 0) {
		g_autofree char *shortened = song->file_prefix;
		song->file_prefix = g_strdup_printf("%s %08x", shortened, g_str_hash(file_prefix));
	}
	return song;
}

void song_destroy(struct song *song)
{
	if (!song)
		return;
	g_hash_table_unref(song->files);
	g_array_unref(song->clips);
	g_array_unref(song->patterns);
	g_array_unref(song->channels);
	g_array_unref(song->tracks);
	g_free(song->file_prefix);
	g_free(song);
}

guint song_add_channel(struct song *song, struct song_channel channel, const char *name)
{
	g_autofree char *base = portable(name, MAX_NAME_LENGTH);
	for (int copy = 1; !channel.file; copy++) {
		g_autofree char *suffix = copy > 1 ? g_strdup_printf(" (%d)", copy) : g_strdup("");
		g_autofree char *file =
			g_strdup_printf("%s - %s%s.wav", song->file_prefix, base, suffix);
		if (!g_hash_table_add(song->files, g_utf8_casefold(file, -1)))
			continue;
		channel.file = g_steal_pointer(&file);
		channel.name = g_strconcat(name, suffix, NULL);
	}
	g_array_append_val(song->channels, channel);
	return song->channels->len - 1;
}

void song_add_clip(struct song *song, struct song_clip clip)
{
	if (clip.length > 0)
		g_array_append_val(song->clips, clip);
}

int64_t song_edit_tick(const struct song *song, int64_t frame)
{
	const struct timeline *timeline = &song->survey->timeline;
	return timeline_tick(timeline,
			     frame == 0 ? 0 : MIN(frame + BLOCK_FRAMES / 2, timeline->frames));
}
