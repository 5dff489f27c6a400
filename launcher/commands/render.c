#include <math.h>
#include <string.h>

#include "launcher/commands/commands.h"
#include "launcher/offline/performance.h"
#include "launcher/offline/sound_writer.h"

#define MAX_SECONDS (7 * 24 * 3600)
#define MAX_BLOCK_FRAMES 65536

struct job {
	struct engine_config config;
	int64_t frames;
	int block_frames;
	const char *output;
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
	double seconds = 0;
	int rate = 48000;
	*job = (struct job){.config = {.channels = 2, .isa = cli_option(call, "isa")},
			    .block_frames = 1024,
			    .output = cli_option(call, "output")};
	if (!cli_number(call, "seconds", 1e-3, MAX_SECONDS, &seconds) ||
	    !cli_integer(call, "rate", ENGINE_MIN_RATE, ENGINE_MAX_RATE, &rate) ||
	    !cli_integer(call, "block", 1, MAX_BLOCK_FRAMES, &job->block_frames) ||
	    !cli_integer(call, "channels", 1, ENGINE_MAX_CHANNELS, &job->config.channels))
		return false;
	job->config.rate = (uint32_t)rate;
	job->frames = llround(seconds * rate);
	if (!is_supported_isa(job->config.isa))
		cli_wrong_call(call, "--isa: this processor cannot run \"%s\"", job->config.isa);
	return is_supported_isa(job->config.isa);
}

static bool write_all(struct performance *performance, struct sound_writer *writer,
		      const struct job *job, GError **error)
{
	float *samples = g_new(float, (size_t)job->config.channels *(size_t)job->block_frames);
	float *channels[ENGINE_MAX_CHANNELS];
	for (int i = 0; i < job->config.channels; i++)
		channels[i] = samples + (size_t)i * (size_t)job->block_frames;
	bool written = true;
	for (int64_t done = 0; written && done < job->frames; done += job->block_frames) {
		uint32_t count = (uint32_t)MIN(job->frames - done, job->block_frames);
		performance_pull(performance, channels, count);
		written = sound_writer_write(writer, channels, count, error);
	}
	g_free(samples);
	return written && sound_writer_commit(writer, error);
}

static bool render(struct workbench *bench, const char *events_path, const struct job *job,
		   GError **error)
{
	g_autoptr(GArray) events =
		events_path ? events_read(events_path, bench->scene, error) : events_create();
	if (!events)
		return false;
	struct sound_writer *writer = sound_writer_create(job->output, job->config.rate,
							  job->config.channels, job->frames, error);
	if (!writer)
		return false;
	struct performance *performance = performance_create(bench, events, &job->config);
	bool written = write_all(performance, writer, job, error);
	performance_destroy(performance);
	sound_writer_destroy(writer);
	return written;
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct job job;
	if (!read_job(call, &job))
		return EXIT_WRONG_CALL;
	struct workbench *bench = workbench_open(call, call->arguments[0], &error);
	bool rendered = bench && render(bench, cli_option(call, "events"), &job, &error);
	workbench_destroy(bench);
	return rendered ? EXIT_SUCCESS : cli_fail(error);
}

static const struct option_spec options[] = {
	{"output", "FILE", "The sound file to write: 32-bit float WAV", 'o', .required = true},
	{"seconds", "S", "Its length", .required = true},
	{"events", "FILE", "Control messages to play, as lines of SECONDS ADDRESS ARG..."},
	{"rate", "R", "The sample rate [48000]"},
	{"block", "N", "Frames to pull at a time, as a sound card would [1024]"},
	{"channels", "N", "Output channels [2]"},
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
	.run = run,
};
