/* The names that /tactus/set understands. */
#include <math.h>
#include <string.h>

#include "model/edit.h"
#include "model/error.h"
#include "model/mix.h"
#include "model/sampleplay.h"

bool edit_parse_color(const char *text, uint32_t *color)
{
	g_autofree char *copy = g_strstrip(g_ascii_strdown(text, -1));
	const char *digits = copy + (copy[0] == '#') + (g_str_has_prefix(copy, "0x") ? 2 : 0);
	size_t length = strlen(digits);
	if ((length != 6 && length != 8) || strspn(digits, "0123456789abcdef") != length)
		return false;
	uint32_t value = (uint32_t)g_ascii_strtoull(digits, NULL, 16);
	*color = length == 6 ? value << 8 | 0xff : value;
	return true;
}

static bool set_subtype(struct tangible *tangible, const char *name, GError **error)
{
	const struct type_spec *spec = tangible_spec(tangible);
	int subtype = catalog_find_subtype(spec, name);
	if (subtype >= 0) {
		tangible->subtype = subtype;
		return true;
	}
	g_autoptr(GString) known = g_string_new(spec->subtypes[0].name);
	for (int i = 1; i < spec->subtype_count; i++)
		g_string_append_printf(known, ", %s", spec->subtypes[i].name);
	return fail(error, "%s has no subtype \"%s\"; it has: %s", spec->name, name, known->str);
}

static bool set_number(double *number, const struct control_arg *value, double min, double max,
		       GError **error)
{
	if (isnan(value->number))
		return fail(error, "\"%s\" is not a number", value->text);
	*number = CLAMP(value->number, min, max);
	return true;
}

/* Whatever is set must survive being saved as XML. */
static bool is_printable(const char *text)
{
	if (!g_utf8_validate(text, -1, NULL))
		return false;
	for (; *text; text = g_utf8_next_char(text)) {
		gunichar character = g_utf8_get_char(text);
		if (character < ' ' || character == 0xfffe || character == 0xffff)
			return false;
	}
	return true;
}

static bool set_text(char **text, const char *value, bool allowed, GError **error)
{
	if (!allowed)
		return fail(error, "a message from the network may not name a file");
	if (!is_printable(value))
		return fail(error, "the text must be UTF-8 without control characters");
	g_free(*text);
	*text = g_strdup(value);
	return true;
}

/* A mixer's changes are for one file's strips, and go with it. */
static bool set_filename(struct tangible *tangible, const char *value, bool allowed, GError **error)
{
	bool changes = strcmp(tangible->filename, value) != 0;
	if (!set_text(&tangible->filename, value, allowed, error))
		return false;
	if (changes && tangible->type == TYPE_SAMPLEPLAY)
		**sampleplay_mix(tangible) = '\0';
	return true;
}

static bool set_mix(struct tangible *tangible, const char *name, const struct control_arg *value,
		    GError **error)
{
	double number = 0;
	return set_number(&number, value, -DBL_MAX, DBL_MAX, error) &&
	       mix_change(sampleplay_mix(tangible), name, number, error);
}

static bool take_index(char ***word, int count, int *index)
{
	guint64 parsed = 0;
	if (count > 1) {
		if (!**word ||
		    !g_ascii_string_to_unsigned(**word, 10, 0, (guint64)count - 1, &parsed, NULL))
			return false;
		(*word)++;
	}
	*index = (int)parsed;
	return true;
}

struct field_path {
	void *part;
	const struct field_spec *field;
	int item;
};

static bool find_field(struct tangible *tangible, const char *name, struct field_path *path)
{
	const struct type_spec *type = tangible_spec(tangible);
	g_auto(GStrv) words = g_strsplit(name, ".", 5);
	if (!words[0])
		return false;
	bool envelope = type->has_envelope && strcmp(words[0], envelope_part.element) == 0;
	const struct part_spec *spec = envelope ? &envelope_part : type->part;
	char **word = words + 1;
	int index = 0;
	if (!spec || strcmp(words[0], spec->element) != 0 ||
	    !take_index(&word, spec->count, &index) || !*word)
		return false;
	path->part = envelope ? &tangible->envelope : tangible_part(tangible, index);
	path->field = part_find_field(spec, *word++);
	return path->field && take_index(&word, path->field->count, &path->item) && !*word;
}

static bool set_field(struct tangible *tangible, const struct field_path *path,
		      const struct control_arg *value, bool may_name_files, GError **error)
{
	const struct field_spec *field = path->field;
	if (field->kind != FIELD_NUMBERS)
		return set_text(field_text(field, path->part), value->text,
				may_name_files || field->kind != FIELD_FILE, error);
	if (!set_number(&field_numbers(field, path->part)[path->item], value, field->min,
			field->max, error))
		return false;
	if (path->part != &tangible->envelope)
		return true;
	if (field->offset < offsetof(struct envelope, duration_ms))
		envelope_points_from_times(&tangible->envelope);
	else
		envelope_times_from_points(&tangible->envelope);
	return true;
}

static bool fail_unknown(const struct tangible *tangible, const char *name, GError **error)
{
	const struct type_spec *spec = tangible_spec(tangible);
	g_autoptr(GString) known = g_string_new("subtype, color");
	for (int i = 0; i < spec->param_count; i++)
		g_string_append_printf(known, ", %s", spec->params[i].name);
	return fail(error, "%s %d has no parameter \"%s\"; it has: %s",
		    tangible_type_name(tangible), tangible->id, name, known->str);
}

bool edit_set(struct tangible *tangible, const char *name, const struct control_arg *value,
	      bool may_name_files, GError **error)
{
	const struct type_spec *spec = tangible_spec(tangible);
	int index = catalog_find_param(spec, name);
	struct field_path path;
	if (index >= 0)
		return set_number(&tangible->params[index], value, spec->params[index].min,
				  spec->params[index].max, error);
	if (strcmp(name, "subtype") == 0)
		return set_subtype(tangible, value->text, error);
	if (strcmp(name, "color") == 0)
		return edit_parse_color(value->text, &tangible->color) ||
		       fail(error, "\"%s\" is not a colour; write RRGGBBAA", value->text);
	if (strcmp(name, "filename") == 0 && tangible->filename)
		return set_filename(tangible, value->text, may_name_files, error);
	if (tangible->type == TYPE_SAMPLEPLAY && g_str_has_prefix(name, MIX_PREFIX))
		return set_mix(tangible, name + strlen(MIX_PREFIX), value, error);
	if (tangible->type == TYPE_SAMPLEPLAY && strcmp(name, "instrument") == 0)
		return set_text(&tangible->instruments[sampleplay_slot(tangible)].name, value->text,
				true, error);
	if (find_field(tangible, name, &path))
		return set_field(tangible, &path, value, may_name_files, error);
	return fail_unknown(tangible, name, error);
}
