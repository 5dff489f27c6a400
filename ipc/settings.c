#include "ipc/settings.h"

#include <math.h>
#include <string.h>

#include "model/error.h"
#include "model/number.h"

struct settings {
	GPtrArray *keys;
	GPtrArray *values; /* in step with `keys`; the last of a key counts, unless it is a list */
};

struct settings *settings_create(void)
{
	struct settings *settings = g_new0(struct settings, 1);
	settings->keys = g_ptr_array_new_with_free_func(g_free);
	settings->values = g_ptr_array_new_with_free_func(g_free);
	return settings;
}

void settings_destroy(struct settings *settings)
{
	if (!settings)
		return;
	g_ptr_array_unref(settings->values);
	g_ptr_array_unref(settings->keys);
	g_free(settings);
}

struct settings *settings_parse(const char *text)
{
	struct settings *settings = settings_create();
	g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
	for (char **line = lines; line[0] && line[1]; line += 2) {
		g_ptr_array_add(settings->keys, g_strcompress(line[0]));
		g_ptr_array_add(settings->values, g_strcompress(line[1]));
	}
	return settings;
}

char *settings_format(const struct settings *settings)
{
	GString *text = g_string_new(NULL);
	for (size_t i = 0; i < settings->keys->len; i++) {
		g_autofree char *key = g_strescape(settings->keys->pdata[i], NULL);
		g_autofree char *value = g_strescape(settings->values->pdata[i], NULL);
		g_string_append_printf(text, "%s\n%s\n", key, value);
	}
	return g_string_free(text, false);
}

/* Whether `key` is all of the pattern up to the character `end`. */
static bool matches(const char *pattern, const char *key, char end)
{
	for (; *key; pattern++) {
		size_t length = *pattern == '*' ? strcspn(key, ".") : *pattern == *key;
		if (length == 0)
			return false;
		key += length;
	}
	return *pattern == end;
}

/* Any key that is not about the hosts themselves may also stand under one host, for it alone. */
static const char *without_host(const char *key)
{
	const char *dot =
		g_str_has_prefix(key, "hosts.") ? strchr(key + strlen("hosts."), '.') : NULL;
	bool is_general = dot && !g_str_has_prefix(dot + 1, "host") &&
			  !g_str_has_prefix(dot + 1, "bus.insecure");
	return is_general ? dot + 1 : key;
}

bool settings_is_section(const char *key)
{
	for (const struct setting_spec *spec = setting_specs; spec->key; spec++) {
		if (matches(spec->key, key, '.') || matches(spec->key, without_host(key), '.'))
			return true;
	}
	return false;
}

const struct setting_spec *settings_find_spec(const char *key)
{
	for (const struct setting_spec *spec = setting_specs; spec->key; spec++) {
		if (matches(spec->key, key, 0) || matches(spec->key, without_host(key), 0))
			return spec;
	}
	return NULL;
}

static char *clean_switch(const char *value, GError **error)
{
	static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
	for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
		if (g_ascii_strcasecmp(value, words[i]) == 0)
			return g_strdup(words[i % 2]);
	}
	error_set(error, "\"%s\" is neither true nor false", value);
	return NULL;
}

static char *clean_number(const struct setting_spec *spec, const char *value, GError **error)
{
	bool whole = spec->kind == SETTING_INTEGER;
	double number = 0;
	if (number_parse(value, &number) && number >= spec->min && number <= spec->max &&
	    (!whole || number == floor(number)))
		return g_strdup(number_format(number).text);
	error_set(error, "\"%s\" is not a %snumber from %s to %s", value, whole ? "whole " : "",
		  number_format(spec->min).text, number_format(spec->max).text);
	return NULL;
}

static char *clean_path(const char *value, const char *folder)
{
	if (g_str_has_prefix(value, "~/"))
		return g_canonicalize_filename(value + 2, g_get_home_dir());
	return value[0] ? g_canonicalize_filename(value, folder) : g_strdup("");
}

static char *clean_text(const struct setting_spec *spec, const char *value, GError **error)
{
	g_auto(GStrv) choices = spec->choices ? g_strsplit(spec->choices, "|", -1) : NULL;
	if (!choices || g_strv_contains((const char *const *)choices, value))
		return g_strdup(value);
	error_set(error, "\"%s\" is not one of %s", value, spec->choices);
	return NULL;
}

bool settings_set(struct settings *settings, const char *key, const char *value, const char *folder,
		  GError **error)
{
	const struct setting_spec *spec = settings_find_spec(key);
	if (!spec)
		return fail(error, "unknown key \"%s\"", key);
	char *clean = NULL;
	if (spec->kind == SETTING_TEXT)
		clean = clean_text(spec, value, error);
	else if (spec->kind == SETTING_PATH)
		clean = clean_path(value, folder);
	else if (spec->kind == SETTING_SWITCH)
		clean = clean_switch(value, error);
	else
		clean = clean_number(spec, value, error);
	if (!clean) {
		g_prefix_error(error, "%s: ", key);
		return false;
	}
	g_ptr_array_add(settings->keys, g_strdup(key));
	g_ptr_array_add(settings->values, clean);
	return true;
}

void settings_become_host(struct settings *settings, const char *host)
{
	g_autofree char *prefix = g_strconcat("hosts.", host, ".", NULL);
	for (size_t i = 0, count = settings->keys->len; i < count; i++) {
		const char *key = settings->keys->pdata[i];
		if (g_str_has_prefix(key, prefix) && settings_find_spec(key + strlen(prefix))) {
			g_ptr_array_add(settings->keys, g_strdup(key + strlen(prefix)));
			g_ptr_array_add(settings->values, g_strdup(settings->values->pdata[i]));
		}
	}
	settings_set(settings, "host", host, NULL, NULL);
}

const char *settings_text(const struct settings *settings, const char *key)
{
	for (size_t i = settings->keys->len; i-- > 0;) {
		if (strcmp(settings->keys->pdata[i], key) == 0)
			return settings->values->pdata[i];
	}
	const struct setting_spec *spec = settings_find_spec(key);
	g_assert(spec);
	return spec->initial ? spec->initial : "";
}

double settings_number(const struct settings *settings, const char *key)
{
	return g_ascii_strtod(settings_text(settings, key), NULL);
}

int settings_int(const struct settings *settings, const char *key)
{
	return (int)settings_number(settings, key);
}

bool settings_switch(const struct settings *settings, const char *key)
{
	return strcmp(settings_text(settings, key), "true") == 0;
}

char **settings_list(const struct settings *settings, const char *key)
{
	g_autoptr(GStrvBuilder) list = g_strv_builder_new();
	for (size_t i = 0; i < settings->keys->len; i++) {
		if (strcmp(settings->keys->pdata[i], key) == 0)
			g_strv_builder_add(list, settings->values->pdata[i]);
	}
	return g_strv_builder_end(list);
}

char **settings_names(const struct settings *settings, const char *prefix)
{
	GPtrArray *names = g_ptr_array_new();
	size_t length = strlen(prefix);
	for (size_t i = 0; i < settings->keys->len; i++) {
		const char *key = settings->keys->pdata[i];
		if (!g_str_has_prefix(key, prefix) || key[length] != '.')
			continue;
		char *name = g_strndup(key + length + 1, strcspn(key + length + 1, "."));
		if (g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
			g_free(name);
		else
			g_ptr_array_add(names, name);
	}
	g_ptr_array_add(names, NULL);
	return (char **)g_ptr_array_free(names, false);
}
