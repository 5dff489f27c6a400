/* Asks which further files an instrument refers to. That takes its parser, which only the loader
 * may run, so a short-lived `tactus-loader --needs` answers; no table need be running.
 *
 * Both ways go NUL-terminated texts, on the child's standard input. The question is the path and
 * then the settings. The answer is absolute paths, or NEEDS_PROBLEM and why there are none. */
#pragma once

#include "ipc/settings.h"

#define NEEDS_ARGUMENT "--needs"
#define NEEDS_PROBLEM '!'

/* Appends owned paths to `files`, never `path` itself and none twice. It blocks; any thread may
 * call it. */
bool needs_ask(const char *path, const struct settings *settings, GPtrArray *files, GError **error);

/* Writing a mixer's changes into its preset takes the parser too. They are the question's third
 * text, and an empty answer is success. */
bool needs_save_mix(const char *path, const struct settings *settings, const char *mix,
		    GError **error);

/* Sends the texts, and then the end. */
void needs_send(int fd, const GPtrArray *texts);

/* The texts up to the end, or NULL if it does not come. */
GPtrArray *needs_receive(int fd);
