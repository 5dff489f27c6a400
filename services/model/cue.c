#include "model/cue.h"

#include <math.h>
#include <string.h>

#include "model/connect.h"
#include "model/error.h"
#include "model/number.h"

#define PREFIX "/take/"
#define FAR 1e15

struct cue_spec {
	const char *name;
	const char *usage;
	int count;
	struct {
		double min;
		double max;
	} ranges[CUE_MAX_NUMBERS];
	bool is_text;
	bool fractional;
};

static const struct cue_spec specs[CUE_COUNT] = {
	[CUE_VERSION] = {"version", "VERSION", 1, {{1, INT32_MAX}}},
	[CUE_SOUND] = {"sound", "RATE CHANNELS", 2, {{8000, 384000}, {1, 16}}},
	[CUE_CASCADE] =
		{"cascade", "GAMMA 0|1 0|1", 3, {{0, 100}, {0, 1}, {0, 1}}, .fractional = true},
	[CUE_LIBRARY] = {"library", "FOLDER", 1, .is_text = true},
	[CUE_CLOCK] = {"clock", "BEAT SECONDS", 2, {{-FAR, FAR}, {-FAR, FAR}}, .fractional = true},
	[CUE_CONNECT] = {"connect",
			 "FROM TO 0|1|2",
			 3,
			 {{-INT32_MAX, INT32_MAX}, {-INT32_MAX, INT32_MAX}, {0, CUE_MUTED}}},
	[CUE_AWAIT] = {"await",
		       "ID SLOT 0|1",
		       3,
		       {{-INT32_MAX, INT32_MAX}, {0, LOOP_SLOTS - 1}, {0, 1}}},
	[CUE_MIDI] = {"midi",
		      "ID CHANNEL 0|1 NUMBER VALUE",
		      5,
		      {{-INT32_MAX, INT32_MAX}, {1, 16}, {0, CUE_CONTROLLER}, {0, 257}, {0, 127}},
		      .fractional = true},
	[CUE_LOAD] = {"load", "FILE", 1, .is_text = true},
	[CUE_BREAK] = {"break", "no arguments"},
	[CUE_RESUME] = {"resume", "no arguments"},
	[CUE_END] = {"end", "no arguments"},
};

bool cue_is_address(const char *address)
{
	return g_str_has_prefix(address, PREFIX);
}

static bool take_numbers(struct cue *cue, const struct cue_spec *spec, char *const *words)
{
	for (int i = 0; i < spec->count; i++) {
		double *number = &cue->numbers[i];
		if (!number_parse(words[i], number) || *number < spec->ranges[i].min ||
		    *number > spec->ranges[i].max ||
		    (!spec->fractional && *number != floor(*number)))
			return false;
	}
	return true;
}

bool cue_init_words(struct cue *cue, char *const *words, int count, GError **error)
{
	int kind = CUE_NONE + 1;
	while (kind < CUE_COUNT && strcmp(words[0] + strlen(PREFIX), specs[kind].name) != 0)
		kind++;
	if (kind == CUE_COUNT)
		return fail(error, "unknown address \"%s\"", words[0]);
	const struct cue_spec *spec = &specs[kind];
	*cue = (struct cue){.kind = (enum cue_kind)kind};
	if (count - 1 != spec->count || !(spec->is_text || take_numbers(cue, spec, words + 1)))
		return fail(error, "%s takes %s, within range", words[0], spec->usage);
	if (kind == CUE_VERSION && cue->numbers[0] > TAKE_VERSION)
		return fail(error, "a later release of Tactus recorded this take");
	cue->text = spec->is_text ? g_strdup(words[1]) : NULL;
	return true;
}

char *cue_format(const struct cue *cue)
{
	const struct cue_spec *spec = &specs[cue->kind];
	GString *line = g_string_new(PREFIX);
	g_string_append(line, spec->name);
	for (int i = 0; i < spec->count; i++) {
		g_autofree char *word = spec->is_text
						? g_shell_quote(cue->text)
						: g_strdup(number_format(cue->numbers[i]).text);
		g_string_append_printf(line, " %s", g_strdelimit(word, "\r\n", '?'));
	}
	return g_string_free(line, false);
}

void cue_connect(struct scene *scene, const struct cue *cue)
{
	scene_connect(scene);
	const struct tangible *from = scene_find(scene, (int32_t)cue->numbers[0]);
	if (!from)
		return;
	struct connection connection = {
		.from = from->id,
		.to = (int32_t)cue->numbers[1],
		.kind = tangible_spec(from)->role == ROLE_CONTROLLER ? CONNECTION_CONTROL
								     : CONNECTION_AUDIO,
		.muted = cue->numbers[2] == CUE_MUTED,
	};
	guint index = (guint)connect_first_from(scene, from->id);
	for (; index < scene->connections->len && scene_connection(scene, index)->from == from->id;
	     index++) {
		if (scene_connection(scene, index)->to == connection.to) {
			g_array_remove_index(scene->connections, index);
			break;
		}
	}
	if (cue->numbers[2] != CUE_UNCONNECTED)
		g_array_insert_val(scene->connections, index, connection);
	scene->connection_stamp = ++scene->stamp;
}

void cue_append_line(GString *lines, int64_t frame, uint32_t rate, const char *message)
{
	char seconds[G_ASCII_DTOSTR_BUF_SIZE];
	g_ascii_formatd(seconds, sizeof(seconds), "%.6f", (double)frame / rate);
	g_string_append_printf(lines, "%s %s\n", seconds, message);
}
