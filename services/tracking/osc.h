/* One OSC packet as a flat list of messages. liblo reads each message; the bundles around them are
 * walked here, so that nesting is bounded, time tags are ignored, an address is never taken for a
 * pattern, and nothing is delivered from a packet that is damaged further on. */
#pragma once

#include <glib.h>
#include <lo/lo.h>
#include <stdbool.h>

#define OSC_MAX_DEPTH 8

struct osc_message {
	const char *address; /* points into the packet */
	const char *types;
	int count;
	lo_arg **args;
	lo_message owner;
};

/* An array of struct osc_message, which the caller unrefs while `data` still lives; or NULL. */
GArray *osc_parse(const void *data, size_t size, GError **error);

/* An argument of any numeric type, true and false included. NaN for another type, or for none. */
double osc_number(const struct osc_message *message, int index);

/* NULL unless the argument is there and is a string or a symbol. */
const char *osc_text(const struct osc_message *message, int index);

/* One line that is safe to print on a terminal. The caller frees it. */
char *osc_format(const struct osc_message *message);
