/* The run-time folder and the shared memory of one table. */
#pragma once

#include "ipc/settings.h"

/* Clears what a table that was killed has left, and leaves the settings for other commands. */
bool runtime_open(const struct settings *settings, GError **error);
void runtime_close(void);
