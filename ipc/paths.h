/* Where Tactus keeps things. Each function returns a path that the caller frees. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* `name` is a file within the folder, or NULL for the folder itself. */
char *paths_runtime(const char *name);
char *paths_state(const char *name);
char *paths_cache(const char *name);
char *paths_config(const char *name);

/* Makes the run-time folder if need be, and checks that it is this user's alone. */
bool paths_prepare_runtime(GError **error);

/* A service's executable, or a file that ships with Tactus, found relative to the running program
 * so that both the build folder and a moved installation work. */
char *paths_program(const char *name);
char *paths_data(const char *name);
