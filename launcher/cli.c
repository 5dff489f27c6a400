#include "launcher/cli.h"

#include <getopt.h>
#include <math.h>
#include <string.h>

#include "ipc/log.h"
#include "ipc/topology.h"
#include "launcher/config_file.h"
#include "model/number.h"

#define MAX_OPTIONS 32
#define FIRST_LONG_OPTION 256

int cli_fail(const GError *error)
{
	log_write(NULL, LOG_ERR, "%s", error->message);
	return EXIT_FAILURE;
}

int cli_wrong_call(const struct call *call, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	g_autofree char *text = g_strdup_vprintf(format, args);
	va_end(args);
	log_write(NULL, LOG_ERR, "%s; see `tactus %s --help`", text, call->command->name);
	return EXIT_WRONG_CALL;
}

void cli_warn(const GPtrArray *warnings)
{
	for (size_t i = 0; i < warnings->len; i++)
		log_write(NULL, LOG_WARNING, "%s", (char *)warnings->pdata[i]);
}

static size_t count_options(const struct command *command)
{
	size_t count = 0;
	while (command->options && command->options[count].name)
		count++;
	g_assert(count <= MAX_OPTIONS);
	return count;
}

static void print_option(const struct option_spec *option, FILE *out)
{
	g_autoptr(GString) form = g_string_new(NULL);
	if (option->letter)
		g_string_printf(form, "-%c, ", option->letter);
	g_string_append_printf(form, "--%s %s", option->name, option->value ? option->value : "");
	(void)fprintf(out, "  %-24s %s\n", form->str, option->help);
}

void cli_print_help(const struct command *command, FILE *out)
{
	size_t count = count_options(command);
	(void)fprintf(out, "Usage: tactus %s%s%s%s\n\n%s.\n\nOptions:\n", command->name,
		      command->arguments[0] ? " " : "", command->arguments,
		      count ? " [OPTION...]" : "", command->summary);
	for (size_t i = 0; i < count; i++)
		print_option(&command->options[i], out);
	print_option(&(struct option_spec){"help", NULL, "Show this help", 'h'}, out);
	if (command->explain) {
		(void)fputc('\n', out);
		command->explain(out);
	}
}

static const struct option_spec *find_option(const struct command *command, int code)
{
	for (size_t i = 0; code && i < count_options(command); i++) {
		if (code == FIRST_LONG_OPTION + (int)i || code == command->options[i].letter)
			return &command->options[i];
	}
	return NULL;
}

/* Returns an exit status, or -1 to go on. */
static int parse_options(struct call *call, int argc, char **argv)
{
	const struct command *command = call->command;
	struct option longs[MAX_OPTIONS + 2] = {{"help", no_argument, NULL, 'h'}};
	g_autoptr(GString) shorts = g_string_new(command->options_first ? "+:h" : ":h");
	for (size_t i = 0; i < count_options(command); i++) {
		const struct option_spec *spec = &command->options[i];
		longs[i + 1] =
			(struct option){spec->name, spec->value ? required_argument : no_argument,
					NULL, FIRST_LONG_OPTION + (int)i};
		if (spec->letter)
			g_string_append_printf(shorts, "%c%s", spec->letter,
					       spec->value ? ":" : "");
	}
	for (int code; (code = getopt_long(argc, argv, shorts->str, longs, NULL)) != -1;) {
		struct given_option given = {find_option(command, code), optarg ? optarg : ""};
		if (code == 'h') {
			cli_print_help(command, stdout);
			return EXIT_SUCCESS;
		}
		if (!given.spec)
			return cli_wrong_call(
				call, code == ':' ? "%s needs a value" : "unknown option %s",
				argv[optind - 1]);
		g_array_append_val(call->options, given);
	}
	call->arguments = argv + optind;
	call->argument_count = argc - optind;
	return -1;
}

static bool apply_options(const struct call *call, struct settings *settings, GError **error)
{
	for (size_t i = 0; i < call->options->len; i++) {
		const struct given_option *given =
			&g_array_index(call->options, struct given_option, i);
		const char *value = given->spec->value ? given->value : given->spec->flag_value;
		if (given->spec->setting &&
		    !settings_set(settings, given->spec->setting, value, NULL, error)) {
			g_prefix_error(error, "--%s: ", given->spec->name);
			return false;
		}
	}
	return true;
}

static int check_call(const struct call *call)
{
	const struct command *command = call->command;
	if (call->argument_count < command->least_arguments)
		return cli_wrong_call(call, "%s needs %s", command->name, command->arguments);
	if (call->argument_count > command->most_arguments)
		return cli_wrong_call(call, "unexpected argument \"%s\"",
				      call->arguments[command->most_arguments]);
	for (size_t i = 0; i < count_options(command); i++) {
		const struct option_spec *spec = &command->options[i];
		if (spec->required && !cli_option(call, spec->name))
			return cli_wrong_call(call, "%s needs --%s %s", command->name, spec->name,
					      spec->value);
	}
	g_autoptr(GError) error = NULL;
	struct settings *trial = settings_create();
	bool valid = apply_options(call, trial, &error);
	settings_destroy(trial);
	return valid ? -1 : cli_wrong_call(call, "%s", error->message);
}

int cli_run(const struct command *command, int argc, char **argv)
{
	g_autoptr(GArray) options = g_array_new(false, false, sizeof(struct given_option));
	struct call call = {.command = command, .arguments = argv, .options = options};
	int status = parse_options(&call, argc, argv);
	if (status < 0)
		status = check_call(&call);
	return status < 0 ? command->run(&call) : status;
}

const char *cli_option(const struct call *call, const char *name)
{
	for (size_t i = call->options->len; i-- > 0;) {
		const struct given_option *given =
			&g_array_index(call->options, struct given_option, i);
		if (strcmp(given->spec->name, name) == 0)
			return given->value;
	}
	return NULL;
}

bool cli_number(const struct call *call, const char *name, double min, double max, double *value)
{
	const char *text = cli_option(call, name);
	if (!text || (number_parse(text, value) && *value >= min && *value <= max))
		return true;
	cli_wrong_call(call, "--%s: \"%s\" is not a number from %s to %s", name, text,
		       number_format(min).text, number_format(max).text);
	return false;
}

bool cli_integer(const struct call *call, const char *name, int min, int max, int *value)
{
	double number = *value;
	if (!cli_number(call, name, min, max, &number))
		return false;
	*value = (int)number;
	if (number != floor(number))
		cli_wrong_call(call, "--%s: \"%s\" is not a whole number", name,
			       cli_option(call, name));
	return number == floor(number);
}

static void choose_host(const struct call *call, struct settings *settings)
{
	const char *host = cli_option(call, "host");
	g_autofree char *machine = g_strndup(g_get_host_name(), strcspn(g_get_host_name(), "."));
	g_autofree char *configured = g_strdup(settings_text(settings, "host"));
	if (host || topology_is_spread(settings))
		settings_become_host(settings, host ? host : configured[0] ? configured : machine);
}

struct settings *cli_settings(const struct call *call, GError **error)
{
	struct settings *settings = settings_create();
	bool valid = config_file_read(settings, cli_option(call, "config"), error);
	choose_host(call, settings);
	if (!valid || !apply_options(call, settings, error))
		g_clear_pointer(&settings, settings_destroy);
	return settings;
}
