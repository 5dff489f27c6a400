/* The frame of a subcommand. A command is data: its arguments and options drive both the parsing
 * and its --help. */
#pragma once

#include <stdio.h>

#include "ipc/settings.h"

#define EXIT_WRONG_CALL 2
#define ANY_NUMBER 1000

struct option_spec {
	const char *name;
	const char *value; /* what its value is called; NULL for a flag */
	const char *help;
	char letter;
	bool required;
	const char *setting; /* the key that it sets in cli_settings(), or NULL */
	const char *flag_value; /* what a flag sets that key to */
};

#define OPTION_JSON \
	{ \
		"json", NULL, "Print JSON" \
	}
#define OPTION_CONFIG \
	{ \
		"config", "FILE", "Read the settings from FILE, not from tactus.yaml" \
	}
#define OPTION_LIBRARY \
	{ \
		"library", "DIR", "Look for samples in DIR too; may be repeated", \
			.setting = "library" \
	}

struct call;

struct command {
	const char *name;
	const char *arguments; /* as the usage line shows them */
	const char *summary;
	const struct option_spec *options; /* ends with a NULL name; may be NULL */
	int least_arguments;
	int most_arguments;
	bool options_first; /* everything after the first argument is an argument, "-1" included */
	void (*explain)(FILE *out); /* adds to --help; may be NULL */
	int (*run)(const struct call *call);
};

struct given_option {
	const struct option_spec *spec;
	const char *value;
};

struct call {
	const struct command *command;
	char **arguments;
	int argument_count;
	GArray *options; /* of struct given_option, in order */
};

/* Parses the words, of which the first is the command's name, and returns the exit status. */
int cli_run(const struct command *command, int argc, char **argv);
void cli_print_help(const struct command *command, FILE *out);

/* The last value given for an option, "" for a flag, or NULL. */
const char *cli_option(const struct call *call, const char *name);

/* Leaves *value alone if the option is absent. False, after saying why, is a wrong call. */
bool cli_number(const struct call *call, const char *name, double min, double max, double *value);
bool cli_integer(const struct call *call, const char *name, int min, int max, int *value);

/* The configuration file's settings, overridden by the options. */
struct settings *cli_settings(const struct call *call, GError **error);

/* Both print to standard error, and return the exit status. */
int cli_fail(const GError *error);
int cli_wrong_call(const struct call *call, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Prints each on standard error. */
void cli_warn(const GPtrArray *warnings);
