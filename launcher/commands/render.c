#include <errno.h>
#include <math.h>
#include <string.h>

#include "launcher/commands/commands.h"
#include "launcher/offline/piece.h"
#include "launcher/offline/progress.h"
#include "launcher/offline/sound_writer.h"
#include "launcher/offline/stems.h"
#include "model/error.h"

#define MAX_SECONDS (7 * 24 * 3600)
#define MAX_BLOCK_FRAMES 65536

/* What is 0 or NULL was not asked for. */
struct job {
	double seconds;
	int rate;
	int channels;
	int block_frames;
	const char *isa;
	const char *input;
	const char *output;
	const char *stem_folder;
	const char *extension;

	int64_t frames;
	struct progress progress;
	struct performance *performance;
	struct sound_writer *writer;
	struct stems *stems;
};

static bool is_supported_isa(const char *isa)
{
	for (size_t i = 0; isa && engine_isas(i); i++) {
		if (strcmp(isa, engine_isas(i)) == 0)
			return true;
	}
	return !isa;
}

static bool read_job(const struct call *call, struct job *job)
{
	*job = (struct job){.block_frames = 1024,
			    .isa = cli_option(call, "isa"),
			    .input = cli_option(call, "input"),
			    .output = cli_option(call, "output"),
			    .stem_folder = cli_option(call, "stems")};
	job->extension = sound_writer_extension(job->output ? job->output : "");
	if (!cli_number(call, "seconds", 1e-3, MAX_SECONDS, &job->seconds) ||
	    !cli_integer(call, "rate", ENGINE_MIN_RATE, ENGINE_MAX_RATE, &job->rate) ||
	    !cli_integer(call, "block", 1, MAX_BLOCK_FRAMES, &job->block_frames) ||
	    !cli_integer(call, "channels", 1, ENGINE_MAX_CHANNELS, &job->channels))
		return false;
	if (!job->output && !job->stem_folder)
		cli_wrong_call(call, "render needs --output FILE or --stems DIR");
	else if (!job->extension)
		cli_wrong_call(call, "%s: the name must end in .wav, .flac or .ogg", job->output);
	else if (!is_supported_isa(job->isa))
		cli_wrong_call(call, "--isa: this processor cannot run \"%s\"", job->isa);
	else
		return true;
	return false;
}

static struct stem_file name_stem(void *data, const struct chain *chain)
{
	const struct job *job = data;
	g_autofree char *name = g_strdelimit(g_strdup(chain->name), " ", '-');
	char *path = g_strdup_printf("%s/%s.%s", job->stem_folder, name, job->extension);
	return (struct stem_file){path, 0, job->frames};
}

static bool open_files(struct job *job, GError **error)
{
	if (job->stem_folder && g_mkdir_with_parents(job->stem_folder, 0777) < 0)
		return fail(error, "%s: cannot make the folder: %s", job->stem_folder,
			    g_strerror(errno));
	if (job->stem_folder)
		job->stems = stems_create(job->performance, MIN(job->channels, 2), name_stem, job);
	if (job->output)
		job->writer = sound_writer_create(job->output, (uint32_t)job->rate, job->channels,
						  job->frames, error);
	return !job->output || job->writer;
}

static bool write_all(struct job *job, GError **error)
{
	g_autofree float *samples = g_new(float, (size_t)job->channels *(size_t)job->block_frames);
	float *channels[ENGINE_MAX_CHANNELS];
	for (int i = 0; i < job->channels; i++)
		channels[i] = samples + (size_t)i * (size_t)job->block_frames;
	for (int64_t done = 0; done < job->frames; done += job->block_frames) {
		uint32_t count = (uint32_t)MIN(job->frames - done, job->block_frames);
		performance_pull(job->performance, channels, count);
		if ((job->writer && !sound_writer_write(job->writer, channels, count, error)) ||
		    (job->stems && !stems_check(job->stems, error)) ||
		    !progress_step(&job->progress, done, job->frames, error))
			return false;
	}
	return (!job->writer || sound_writer_close(job->writer, error)) &&
	       (!job->stems || stems_commit(job->stems, error)) &&
	       (!job->writer || sound_writer_commit(job->writer, error));
}

static bool render(const struct piece *piece, struct job *job, GError **error)
{
	job->rate = job->rate ? job->rate : (int)piece->rate;
	job->channels = job->channels ? job->channels : piece->channels;
	job->frames = llround((job->seconds > 0 ? job->seconds : piece->seconds) * job->rate);
	struct engine_config config = {
		.rate = (uint32_t)job->rate, .channels = job->channels, .isa = job->isa};
	job->performance = performance_create(piece->bench, piece->events, &config);
	progress_init(&job->progress, "Rendering");
	bool written =
		(!job->input || performance_open_input(job->performance, job->input, error)) &&
		open_files(job, error) && write_all(job, error);
	stems_destroy(job->stems);
	g_clear_pointer(&job->writer, sound_writer_destroy);
	progress_finish(&job->progress);
	performance_destroy(job->performance);
	return written;
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct job job;
	if (!read_job(call, &job))
		return EXIT_WRONG_CALL;
	struct piece piece;
	int status = EXIT_SUCCESS;
	bool opened = piece_open(&piece, call, &error);
	if (job.seconds == 0 && piece.seconds == 0 && (opened || !piece_may_be_take(call)))
		status = cli_wrong_call(call, "render needs --seconds S");
	else if (!opened || !render(&piece, &job, &error))
		status = cli_fail(error);
	piece_finish(&piece);
	return status;
}

static void explain(FILE *out)
{
	(void)fputs(
		"PATCH may also be the folder of a take, which has its own events and length.\n",
		out);
}

static const struct option_spec options[] = {
	{"output", "FILE", "The sound file to write: .wav (32-bit float), .flac or .ogg", 'o'},
	{"seconds", "S", "Its length"},
	OPTION_EVENTS,
	{"input", "FILE", "A sound file for the Input tangibles to play"},
	{"stems", "DIR", "Write a file for each chain that reaches the Output into DIR"},
	OPTION_RATE,
	{"block", "N", "Frames to pull at a time, as a sound card would [1024]"},
	{"channels", "N", "Output channels [a take's own, else 2]"},
	{"isa", "NAME", "The vector instructions to use: baseline, avx2 or avx512 [the best]"},
	OPTION_LIBRARY,
	OPTION_CONFIG,
	{NULL},
};

const struct command render_command = {
	.name = "render",
	.arguments = "PATCH -o FILE --seconds S",
	.summary = "Play a patch into a sound file, the same every time",
	.options = options,
	.least_arguments = 1,
	.most_arguments = 1,
	.explain = explain,
	.run = run,
};
