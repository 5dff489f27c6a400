#include "launcher/offline/piece.h"

#include <sndfile.h>

#define USUAL_RATE 48000

/* A take whose table died has no end in its events, but its recording has one. */
static double recorded_seconds(const char *events_path)
{
	g_autofree char *folder = g_path_get_dirname(events_path);
	g_autofree char *path = g_build_filename(folder, TAKE_MASTER_FILE, NULL);
	SF_INFO info = {0};
	SNDFILE *sound =
		g_file_test(path, G_FILE_TEST_IS_REGULAR) ? sf_open(path, SFM_READ, &info) : NULL;
	if (!sound)
		return 0;
	sf_close(sound);
	return (double)info.frames / info.samplerate;
}

bool piece_open(struct piece *piece, const struct call *call, GError **error)
{
	*piece = (struct piece){.rate = USUAL_RATE, .channels = 2};
	const char *path = call->arguments[0];
	const char *events_path = cli_option(call, "events");
	g_autofree char *take_patch = g_build_filename(path, TAKE_PATCH_FILE, NULL);
	g_autofree char *take_events = g_build_filename(path, TAKE_EVENTS_FILE, NULL);
	if (g_file_test(take_events, G_FILE_TEST_EXISTS)) {
		path = take_patch;
		events_path = events_path ? events_path : take_events;
	}
	piece->bench = workbench_open(call, path, error);
	if (!piece->bench)
		return false;
	piece->events = events_path ? events_read(events_path, piece->bench->scene, error)
				    : events_create();
	const struct timed_control *sound =
		piece->events ? events_find_cue(piece->events, CUE_SOUND) : NULL;
	if (sound) {
		const struct timed_control *end = events_find_cue(piece->events, CUE_END);
		piece->rate = (uint32_t)sound->cue.numbers[0];
		piece->channels = (int)sound->cue.numbers[1];
		piece->seconds = end ? end->seconds : recorded_seconds(events_path);
	}
	return piece->events != NULL;
}

void piece_finish(struct piece *piece)
{
	g_clear_pointer(&piece->events, g_array_unref);
	g_clear_pointer(&piece->bench, workbench_destroy);
}

bool piece_may_be_take(const struct call *call)
{
	return cli_option(call, "events") || g_file_test(call->arguments[0], G_FILE_TEST_IS_DIR);
}
