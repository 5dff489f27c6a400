#include <string.h>

#include "ipc/file.h"
#include "ipc/log.h"
#include "launcher/commands/commands.h"
#include "launcher/export/arrange.h"
#include "launcher/export/project.h"
#include "launcher/export/smf.h"

enum format {
	FORMAT_FLP,
	FORMAT_ZIP,
	FORMAT_MIDI,
};

static const struct {
	const char *extension;
	enum format format;
} formats[] = {
	{".flp", FORMAT_FLP},
	{".zip", FORMAT_ZIP},
	{".mid", FORMAT_MIDI},
	{".midi", FORMAT_MIDI},
};

static const char *const source_names[] = {[SOURCE_PATTERN] = "pattern", [SOURCE_AUDIO] = "audio"};

struct job {
	const char *output;
	enum format format;
	int bars; /* 0 for the whole of a take */
	int rate; /* 0 for the piece's own */
	GArray *choices;
	struct progress progress;
};

static bool read_format(const struct call *call, struct job *job)
{
	const char *dot = strrchr(job->output, '.');
	for (size_t i = 0; dot && i < G_N_ELEMENTS(formats); i++) {
		job->format = formats[i].format;
		if (g_ascii_strcasecmp(dot, formats[i].extension) == 0)
			return true;
	}
	cli_wrong_call(call, "%s: the name must end in .flp, .zip or .mid", job->output);
	return false;
}

static bool parse_choice(const char *text, struct source_choice *choice)
{
	g_auto(GStrv) words = g_strsplit(text, "=", 2);
	gint64 id = 0;
	if (g_strv_length(words) != 2 ||
	    !g_ascii_string_to_signed(words[0], 10, -INT32_MAX, INT32_MAX, &id, NULL))
		return false;
	bool is_audio = strcmp(words[1], source_names[SOURCE_AUDIO]) == 0;
	*choice = (struct source_choice){(int32_t)id, is_audio ? SOURCE_AUDIO : SOURCE_PATTERN};
	return strcmp(words[1], source_names[choice->source_type]) == 0;
}

static bool read_job(const struct call *call, struct job *job)
{
	for (size_t i = 0; i < call->options->len; i++) {
		const struct given_option *given =
			&g_array_index(call->options, struct given_option, i);
		struct source_choice choice;
		if (strcmp(given->spec->name, "source") != 0)
			continue;
		if (!parse_choice(given->value, &choice)) {
			cli_wrong_call(call, "--source: \"%s\" is not ID=pattern or ID=audio",
				       given->value);
			return false;
		}
		g_array_append_val(job->choices, choice);
	}
	return read_format(call, job) && cli_integer(call, "bars", 1, INT32_MAX, &job->bars) &&
	       cli_integer(call, "rate", ENGINE_MIN_RATE, ENGINE_MAX_RATE, &job->rate);
}

static void print_tracks(const struct song *song)
{
	for (guint i = 0; i < song->tracks->len; i++) {
		const struct song_track *track = SONG_AT(song, track, i);
		printf("%3u  %-8s %s%s%s\n", i + 1, source_names[track->source_type], track->name,
		       track->why_audio ? ": a stem, as " : "",
		       track->why_audio ? track->why_audio : "");
	}
}

static bool write_project(const struct survey *survey, const struct piece *piece, struct job *job,
			  GError **error)
{
	g_autofree char *prefix = g_path_get_basename(job->output);
	*strrchr(prefix, '.') = 0;
	struct song *song = arrange(survey, job->choices, prefix, error);
	bool written = song && project_write(song, piece, job->output, job->format == FORMAT_ZIP,
					     &job->progress, error);
	progress_clear(&job->progress);
	if (written)
		print_tracks(song);
	song_destroy(song);
	return written;
}

static bool write_midi(const struct survey *survey, const struct job *job, GError **error)
{
	g_autoptr(GBytes) bytes = smf_encode(survey, job->choices, error);
	return bytes && file_write(job->output, g_bytes_get_data(bytes, NULL),
				   g_bytes_get_size(bytes), false, error);
}

static bool export(struct piece *piece, struct job *job, GError **error)
{
	piece->rate = job->rate ? (uint32_t)job->rate : piece->rate;
	progress_init(&job->progress, "Listening");
	struct survey *survey = survey_take(piece, job->bars, &job->progress, error);
	bool written = survey && arrange_check_choices(survey, job->choices, error) &&
		       (job->format == FORMAT_MIDI ? write_midi(survey, job, error)
						   : write_project(survey, piece, job, error));
	if (written && survey->lanes->len == 0)
		log_warning("nothing sounds, so the song has no tracks");
	survey_destroy(survey);
	progress_finish(&job->progress);
	return written;
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(GArray) choices = g_array_new(false, false, sizeof(struct source_choice));
	struct job job = {.output = cli_option(call, "output"), .choices = choices};
	if (!read_job(call, &job))
		return EXIT_WRONG_CALL;
	struct piece piece;
	int status = EXIT_SUCCESS;
	bool opened = piece_open(&piece, call, &error);
	if (job.bars == 0 && piece.seconds == 0 && (opened || !piece_may_be_take(call)))
		status = cli_wrong_call(call, "export needs --bars N");
	else if (!opened || !export(&piece, &job, &error))
		status = cli_fail(error);
	piece_finish(&piece);
	return status;
}

static void explain(FILE *out)
{
	(void)fputs(
		"PATCH may also be the folder of a take, which has its own events and length.\n"
		"The audio files of a .flp are written beside it, and those of a .zip into it.\n",
		out);
}

static const struct option_spec options[] = {
	{"output", "FILE", "An FL Studio project (.flp, .zip) or a MIDI file (.mid)", 'o',
	 .required = true},
	{"bars", "N", "The song's length"},
	OPTION_EVENTS,
	{"source", "ID=TYPE", "Make this tangible's track pattern or audio; may be repeated"},
	OPTION_RATE,
	OPTION_LIBRARY,
	OPTION_CONFIG,
	{NULL},
};

const struct command export_command = {
	.name = "export",
	.arguments = "PATCH -o FILE --bars N",
	.summary = "Write a performance as an FL Studio project or a MIDI file",
	.options = options,
	.least_arguments = 1,
	.most_arguments = 1,
	.explain = explain,
	.run = run,
};
