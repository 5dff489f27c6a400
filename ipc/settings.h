/* The settings of a running table, as dotted keys. `tactus play` gathers them from the YAML file
 * and its flags, checks them against the table in settings_table.c, and hands them to every service
 * in one environment variable; so the services need no parser and restart with the same values.
 * Once built, settings are read-only and any thread may read them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum setting_kind {
	SETTING_TEXT,
	SETTING_PATH, /* stored absolute */
	SETTING_INTEGER,
	SETTING_NUMBER,
	SETTING_SWITCH,
};

struct setting_spec {
	const char *key; /* a * stands for one name of the user's choosing */
	enum setting_kind kind;
	const char *initial;
	const char *help; /* NULL for what `tactus play` passes on and no file may set */
	double min;
	double max;
	bool list;
	const char *choices; /* "a|b|c" for text that must be one of them */
};

/* Ends with a NULL key. */
extern const struct setting_spec setting_specs[];

struct settings;

struct settings *settings_create(void);

/* As text, and back. The launcher keeps a copy in the run-time folder for other commands. */
#define SETTINGS_VARIABLE "TACTUS_SETTINGS"
#define SETTINGS_FILE "settings"
char *settings_format(const struct settings *settings);
struct settings *settings_parse(const char *text);
void settings_destroy(struct settings *settings);

const struct setting_spec *settings_find_spec(const char *key);

/* Whether there are keys below this one. */
bool settings_is_section(const char *key);

/* Checks the value, then replaces the old one, or appends if the key holds a list. A relative path
 * is taken from `folder`, or from the working directory if that is NULL. */
bool settings_set(struct settings *settings, const char *key, const char *value, const char *folder,
		  GError **error);

/* Sets `host`, and lets what stands under hosts.HOST override the general keys. */
void settings_become_host(struct settings *settings, const char *host);

/* The key must be in the table. Text that was never set and has no initial value is "". */
const char *settings_text(const struct settings *settings, const char *key);
int settings_int(const struct settings *settings, const char *key);
double settings_number(const struct settings *settings, const char *key);
bool settings_switch(const struct settings *settings, const char *key);

/* NULL-terminated; the caller frees it with g_strfreev(). */
char **settings_list(const struct settings *settings, const char *key);

/* The user's names below `prefix`, in the file's order: "hosts" gives each host. Freed likewise. */
char **settings_names(const struct settings *settings, const char *prefix);
