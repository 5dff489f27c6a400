#include "tracking/osc.h"

#include <math.h>
#include <string.h>

#include "model/error.h"

#define BUNDLE_MARK "#bundle"
#define BUNDLE_HEADER_BYTES 16

static bool read_message(GArray *messages, const char *data, size_t size, GError **error)
{
	if (data[0] != '/')
		return fail(error, "neither an OSC message nor a bundle");
	/* liblo copies what it keeps, and writes nothing to its input. */
	lo_message parsed = lo_message_deserialise((void *)data, size, NULL);
	if (!parsed)
		return fail(error, "a message is cut short, or its arguments do not fit its types");
	struct osc_message message = {data, lo_message_get_types(parsed),
				      lo_message_get_argc(parsed), lo_message_get_argv(parsed),
				      parsed};
	g_array_append_val(messages, message);
	return true;
}

static bool read_element(GArray *messages, const char *data, size_t size, int depth, GError **error)
{
	if (size == 0 || size % 4 != 0)
		return fail(error, "%zu bytes cannot be OSC, which comes in fours", size);
	if (size < BUNDLE_HEADER_BYTES || memcmp(data, BUNDLE_MARK, sizeof(BUNDLE_MARK)) != 0)
		return read_message(messages, data, size, error);
	if (depth == OSC_MAX_DEPTH)
		return fail(error, "bundles are nested more than %d deep", OSC_MAX_DEPTH);
	for (size_t at = BUNDLE_HEADER_BYTES; at < size;) {
		uint32_t length = 0;
		memcpy(&length, data + at, sizeof(length));
		length = GUINT32_FROM_BE(length);
		at += sizeof(length);
		if (length > size - at)
			return fail(error, "a bundle is cut short");
		if (!read_element(messages, data + at, length, depth + 1, error))
			return false;
		at += length;
	}
	return true;
}

static void clear_message(void *message)
{
	lo_message_free(((struct osc_message *)message)->owner);
}

GArray *osc_parse(const void *data, size_t size, GError **error)
{
	g_autoptr(GArray) messages = g_array_new(false, false, sizeof(struct osc_message));
	g_array_set_clear_func(messages, clear_message);
	return read_element(messages, data, size, 0, error) ? g_steal_pointer(&messages) : NULL;
}

/* Arguments are aligned to four bytes only, which is too little for an lo_arg. */
static lo_arg copy_arg(const struct osc_message *message, int index, size_t size)
{
	lo_arg arg = {0};
	memcpy(&arg, (const void *)message->args[index], size);
	return arg;
}

double osc_number(const struct osc_message *message, int index)
{
	switch (index < message->count ? message->types[index] : LO_NIL) {
	case LO_INT32:
		return copy_arg(message, index, sizeof(int32_t)).i;
	case LO_FLOAT:
		return copy_arg(message, index, sizeof(float)).f;
	case LO_INT64:
		return (double)copy_arg(message, index, sizeof(int64_t)).h;
	case LO_DOUBLE:
		return copy_arg(message, index, sizeof(double)).d;
	case LO_TRUE:
		return 1;
	case LO_FALSE:
		return 0;
	default:
		return NAN;
	}
}

const char *osc_text(const struct osc_message *message, int index)
{
	bool is_text = index < message->count &&
		       (message->types[index] == LO_STRING || message->types[index] == LO_SYMBOL);
	return is_text ? (const char *)message->args[index] : NULL;
}

static void append_arg(GString *line, const struct osc_message *message, int index)
{
	char type = message->types[index];
	if (osc_text(message, index)) {
		g_autofree char *escaped = g_strescape(osc_text(message, index), NULL);
		g_string_append_printf(line, " \"%s\"", escaped);
	} else if (strchr("ihdfTF", type)) {
		g_string_append_printf(line, " %.*g", type == LO_FLOAT ? 6 : 15,
				       osc_number(message, index));
	} else {
		g_string_append_printf(line, " <%c>", type);
	}
}

char *osc_format(const struct osc_message *message)
{
	g_autofree char *address = g_strescape(message->address, NULL);
	GString *line = g_string_new(address);
	for (int i = 0; i < message->count; i++)
		append_arg(line, message, i);
	return g_string_free(line, false);
}
