#include "launcher/offline/progress.h"

#include <stdio.h>
#include <unistd.h>

#include "ipc/clock.h"
#include "model/error.h"

#define LOOK_FRAMES 32768
#define SHOW_INTERVAL_NS (200 * NS_PER_MS)
#define ERASE_LINE "\r\033[K"

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};

void progress_init(struct progress *progress, const char *label)
{
	*progress = (struct progress){.label = label,
				      .on_terminal = isatty(STDERR_FILENO),
				      .next_show_ns = clock_now_ns() + SHOW_INTERVAL_NS};
	sigemptyset(&progress->held);
	for (size_t i = 0; i < G_N_ELEMENTS(stop_signals); i++) {
		struct sigaction action;
		if (sigaction(stop_signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
			sigaddset(&progress->held, stop_signals[i]);
	}
	pthread_sigmask(SIG_BLOCK, &progress->held, &progress->mask_before);
}

static bool is_asked_to_stop(const struct progress *progress)
{
	sigset_t pending;
	sigpending(&pending);
	for (size_t i = 0; i < G_N_ELEMENTS(stop_signals); i++) {
		if (sigismember(&pending, stop_signals[i]) &&
		    sigismember(&progress->held, stop_signals[i]))
			return true;
	}
	return false;
}

bool progress_step(struct progress *progress, int64_t frame, int64_t frames, GError **error)
{
	if (frame >= progress->last_frame && frame < progress->last_frame + LOOK_FRAMES)
		return true;
	progress->last_frame = frame;
	if (progress->on_terminal && clock_now_ns() >= progress->next_show_ns) {
		progress->next_show_ns = clock_now_ns() + SHOW_INTERVAL_NS;
		progress->shown = true;
		(void)fprintf(stderr, ERASE_LINE "%s %3d%%", progress->label,
			      (int)(100 * frame / MAX(frames, 1)));
	}
	return !is_asked_to_stop(progress) || fail(error, "interrupted");
}

void progress_clear(struct progress *progress)
{
	if (progress->shown)
		(void)fputs(ERASE_LINE, stderr);
	progress->shown = false;
}

void progress_finish(struct progress *progress)
{
	progress_clear(progress);
	pthread_sigmask(SIG_SETMASK, &progress->mask_before, NULL);
}
