/* Child processes that cannot outlive their parent. */
#pragma once

#include <glib.h>
#include <signal.h>
#include <stdbool.h>

/* A service started with this argument readies itself, and begins to work on this signal. */
#define STANDBY_ARGUMENT "--standby"
#define TAKE_OVER_SIGNAL SIGUSR1

/* Starts one of Tactus's own programs, with `argument` if that is not NULL. It gets a process group
 * of its own, so that a terminal's Ctrl-C reaches only the parent, and the kernel kills it when the
 * calling thread ends. `input_fd` becomes its standard input; -1 gives it none. The caller reaps it
 * with g_child_watch_add(). */
bool child_spawn(const char *program, const char *argument, int input_fd, GPid *pid,
		 GError **error);

/* "was killed by SIGSEGV" or "exited with status 1". The caller frees it. */
char *child_describe_end(int wait_status);
