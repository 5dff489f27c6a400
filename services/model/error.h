/* Errors that a person reads. A message names the place, the cause and the way out. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Sets *error (which may be NULL) and yields false, so that callers can `return fail(...)`. */
#define fail(error, ...) (error_set(error, __VA_ARGS__), false)

void error_set(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
