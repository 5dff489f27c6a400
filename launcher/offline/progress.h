/* The course of a long offline job: it is shown on a terminal, and a request to stop (Ctrl-C,
 * SIGTERM, SIGHUP) is held back until the job has removed its unfinished files. */
#pragma once

#include <glib.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

struct progress {
	const char *label;
	bool on_terminal;
	bool shown;
	int64_t next_show_ns;
	int64_t last_frame;
	sigset_t held;
	sigset_t mask_before;
};

void progress_init(struct progress *progress, const char *label);

/* Cheap enough for every block. Fails if the process has been asked to stop. */
bool progress_step(struct progress *progress, int64_t frame, int64_t frames, GError **error);

/* Wipes the line, to make room for other output. */
void progress_clear(struct progress *progress);

/* A signal that was held back ends the process here. */
void progress_finish(struct progress *progress);
