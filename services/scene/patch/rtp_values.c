#include "scene/patch/rtp_values.h"

#include <math.h>
#include <string.h>

#include "model/number.h"

#define SPACES " \t\r\n"

void reader_warn(struct reader *reader, const xmlNode *node, const char *format, ...)
{
	if (!reader->warnings || reader->warnings->len >= RTP_MAX_WARNINGS) {
		reader->unsaid++;
		return;
	}
	g_autoptr(GString) text = g_string_new(NULL);
	g_string_printf(text, "%s:%d: ", reader->path, xml_line(node));
	if (reader->tangible)
		g_string_append_printf(text, "%.40s %d: ", tangible_type_name(reader->tangible),
				       reader->tangible->id);
	va_list args;
	va_start(args, format);
	g_string_append_vprintf(text, format, args);
	va_end(args);
	/* A quoted value may have been cut within a character. */
	g_ptr_array_add(reader->warnings, g_utf8_make_valid(text->str, -1));
}

static bool is_blank(const char *text)
{
	return !text || !text[strspn(text, SPACES)];
}

bool reader_has(const xmlNode *node, const char *name)
{
	return !is_blank(xml_attribute(node, name));
}

static bool parse_truth(const char *text, double *value)
{
	static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
	text += strspn(text, SPACES);
	for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
		size_t length = strlen(words[i]);
		if (g_ascii_strncasecmp(text, words[i], length) == 0 && is_blank(text + length)) {
			*value = (double)(i % 2);
			return true;
		}
	}
	return false;
}

static bool parse_value(const char *text, bool may_be_truth, double *value)
{
	/* Most of a patch is lists of single digits. */
	if (g_ascii_isdigit(text[0]) && !text[1]) {
		*value = text[0] - '0';
		return true;
	}
	return number_parse(text, value) || (may_be_truth && parse_truth(text, value));
}

static void take_number(struct reader *reader, const xmlNode *node, const char *name,
			const char *text, double min, double max, double *value)
{
	double number = *value;
	if (!parse_value(text, min == 0 && max == 1, &number) && !is_blank(text))
		reader_warn(reader, node, "%s=\"%.40s\" is not a number; using %s", name, text,
			    number_format(*value).text);
	*value = CLAMP(number, min, max);
	if (*value != number)
		reader_warn(reader, node, "%s=\"%.40s\" is out of range (%s to %s); using %s", name,
			    text, number_format(min).text, number_format(max).text,
			    number_format(*value).text);
}

double reader_number(struct reader *reader, const xmlNode *node, const char *name, double min,
		     double max, double fallback)
{
	const char *text = xml_attribute(node, name);
	if (text)
		take_number(reader, node, name, text, min, max, &fallback);
	return fallback;
}

bool reader_flag(struct reader *reader, const xmlNode *node, const char *name)
{
	return reader_number(reader, node, name, 0, 1, 0) != 0;
}

int32_t reader_id(const xmlNode *node, const char *name)
{
	const char *text = xml_attribute(node, name);
	double id = 0;
	bool valid = text && number_parse(text, &id) && id == floor(id) && fabs(id) <= INT32_MAX;
	return valid ? (int32_t)id : NO_ID;
}

void reader_text(struct reader *reader, const xmlNode *node, const char *name, const char *value,
		 char **text)
{
	if (!value)
		return;
	if (strlen(value) > RTP_MAX_TEXT_BYTES) {
		reader_warn(reader, node, "%s is longer than %d bytes, and is not used", name,
			    RTP_MAX_TEXT_BYTES);
		return;
	}
	g_free(*text);
	*text = g_strstrip(g_strdup(value));
}

void list_start(struct list_cursor *cursor, const char *text)
{
	cursor->rest = text ? text : "";
	cursor->separators = SPACES;
	if (strchr(cursor->rest, ';'))
		cursor->separators = ";";
	else if (strchr(cursor->rest, ','))
		cursor->separators = ",";
}

bool list_next(struct list_cursor *cursor)
{
	const char *start = cursor->rest + strspn(cursor->rest, SPACES);
	if (!*start)
		return false;
	size_t length = strcspn(start, cursor->separators);
	size_t kept = MIN(length, sizeof(cursor->item) - 1);
	memcpy(cursor->item, start, kept);
	cursor->item[kept] = 0;
	if (kept < length)
		cursor->item[kept - 1] = '?';
	cursor->rest = start + length + (start[length] != 0);
	return true;
}

int list_length(const char *text)
{
	struct list_cursor cursor;
	list_start(&cursor, text);
	int length = 0;
	while (list_next(&cursor))
		length++;
	return length;
}

static void read_list(struct reader *reader, const xmlNode *node, const struct field_spec *field,
		      double *numbers)
{
	struct list_cursor cursor;
	list_start(&cursor, xml_attribute(node, field->name));
	bool too_long = list_length(cursor.rest) > field->count;
	struct reader silent = {0};
	for (int i = 0; i < field->count && list_next(&cursor); i++)
		take_number(too_long ? &silent : reader, node, field->name, cursor.item, field->min,
			    field->max, &numbers[i]);
	if (too_long)
		reader_warn(reader, node,
			    "%s has more than %d items, and the rest are not used; if some of its "
			    "commas are decimal, write points",
			    field->name, field->count);
}

void reader_part(struct reader *reader, const xmlNode *node, const struct part_spec *spec,
		 void *part)
{
	for (int f = 0; node && f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		if (field->kind != FIELD_NUMBERS) {
			reader_text(reader, node, field->name, xml_attribute(node, field->name),
				    field_text(field, part));
			continue;
		}
		double *numbers = field_numbers(field, part);
		if (field->count > 1)
			read_list(reader, node, field, numbers);
		else
			*numbers = reader_number(reader, node, field->name, field->min, field->max,
						 *numbers);
	}
}
