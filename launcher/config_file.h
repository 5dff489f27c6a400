/* tactus.yaml. Nested maps become dotted keys, which ipc/settings.h checks. */
#pragma once

#include "ipc/settings.h"

/* With a NULL `path`, reads the user's file if there is one. */
bool config_file_read(struct settings *settings, const char *path, GError **error);

/* The same from UTF-8 in memory. `path` names it in errors, and anchors its relative paths. */
bool config_file_parse(struct settings *settings, GBytes *bytes, const char *path, GError **error);
