#include "launcher/commands/kit.h"

#include <string.h>

#include "ipc/file.h"
#include "launcher/commands/commands.h"
#include "loader/bank/kit_write.h"
#include "model/error.h"

static const char *const mode_names[] = {[PRESET_SINGLE] = "single",
					 [PRESET_SEPARATE] = "separate",
					 [PRESET_GROUPS] = "groups",
					 NULL};

struct draft *kit_open(struct locator *locator, const char *path, const char *program,
		       GError **error)
{
	g_autofree char *file = g_file_test(path, G_FILE_TEST_IS_DIR)
					? g_build_filename(path, LOCATE_KIT_FILE, NULL)
					: g_strdup(path);
	g_autofree char *absolute = g_canonicalize_filename(file, NULL);
	g_autofree char *place = g_strconcat(strrchr(absolute, '/') + 1, ":", NULL);
	g_autoptr(GError) cause = NULL;
	struct draft *draft = bank_file_read(
		locator, absolute, (struct program_choice){program ? program : "", true}, &cause);
	if (draft)
		cli_warn(draft->problems);
	else if (g_str_has_prefix(cause->message, place))
		error_set(error, "%s%s", file, cause->message + strlen(place) - 1);
	else
		error_set(error, "%s: %s", file, cause->message);
	return draft;
}

/* The way to a file from the folder that the output goes to. Links are resolved in the folders,
 * since that is how ".." will be followed. */
static char *path_from_output(const struct call *call, const char *path)
{
	const char *output = cli_option(call, "output");
	g_autofree char *start = g_path_get_dirname(output ? output : "");
	g_autofree char *end = g_path_get_dirname(path);
	g_autofree char *real_start = realpath(start, NULL);
	g_autofree char *real_end = realpath(end, NULL);
	if (!real_start || !real_end)
		return g_strdup(path);
	g_autofree char *from = g_build_filename(real_start, "/", NULL);
	g_autofree char *to = g_build_filename(real_end, strrchr(path, '/'), NULL);
	size_t shared = 0;
	for (size_t i = 0; from[i] && from[i] == to[i]; i++)
		shared = from[i] == '/' ? i + 1 : shared;
	GString *way = g_string_new(NULL);
	for (const char *rest = from + shared; *rest; rest++)
		g_string_append(way, *rest == '/' ? "../" : "");
	return g_string_free(g_string_append(way, to + shared), false);
}

static bool write_out(const struct call *call, const struct draft *draft, const char *text,
		      GError **error)
{
	const char *output = cli_option(call, "output");
	if (!output)
		return fputs(text, stdout) >= 0;
	g_autofree char *real = realpath(output, NULL);
	for (size_t i = 0; real && i < draft->files->len; i++) {
		g_autofree char *source = realpath(draft->files->pdata[i], NULL);
		if (g_strcmp0(real, source) == 0)
			return fail(error, "%s: it is what is being read; choose another name",
				    output);
	}
	return file_write(output, text, strlen(text), true, error);
}

static bool is_bank(const struct draft *draft)
{
	return strcmp(draft->format, "kit") != 0 && strcmp(draft->format, "preset") != 0;
}

/* A bank beside or below the kit moves with it; one elsewhere, such as the system's, does not. */
static bool import(const struct call *call, struct locator *locator, GError **error)
{
	struct draft *draft =
		kit_open(locator, call->arguments[1], cli_option(call, "program"), error);
	if (!draft)
		return false;
	const char *bank = draft->files->pdata[0];
	g_autofree char *way = path_from_output(call, bank);
	g_autofree char *text = NULL;
	if (is_bank(draft))
		text = kit_text_for_bank(draft, g_str_has_prefix(way, "../") ? bank : way, error);
	else
		error_set(error, "it is a %s already; import an SF2, SFZ, GIG or Hydrogen bank",
			  draft->format);
	if (!text)
		g_prefix_error(error, "%s: ", call->arguments[1]);
	bool written = text && write_out(call, draft, text, error);
	draft_destroy(draft);
	return written;
}

static int mode_of(const struct call *call)
{
	const char *name = cli_option(call, "mode");
	for (int i = 0; name && mode_names[i]; i++) {
		if (strcmp(name, mode_names[i]) == 0)
			return i;
	}
	return name ? -1 : PRESET_SEPARATE;
}

static bool preset(const struct call *call, struct locator *locator, GError **error)
{
	g_autofree char *path = g_canonicalize_filename(call->arguments[1], NULL);
	struct draft *draft = draft_create(locator, (struct program_choice){""});
	const struct kit *kit = kit_load(draft, path, error);
	g_autofree char *way = path_from_output(call, path);
	g_autofree char *text =
		kit ? preset_text_for_kit(kit, way, (enum preset_mode)mode_of(call), error) : NULL;
	cli_warn(draft->problems);
	bool written = text && write_out(call, draft, text, error);
	draft_destroy(draft);
	return written;
}

static const struct {
	const char *name;
	const char *usage;
	const char *help;
	bool (*run)(const struct call *call, struct locator *locator, GError **error);
} actions[] = {
	{"import", "BANK -o KIT", "Describe an SF2, SFZ, GIG or Hydrogen bank as a kit", import},
	{"preset", "KIT --mode MODE -o PRESET", "Put a kit's instruments in mixer channels",
	 preset},
	{"check", "FILE", "Read a kit, a preset or a bank, and say what is wrong with it",
	 kit_check},
	{"save", "ID", "Write a playing Sampleplay's mixer into its preset", kit_save},
};

static int run(const struct call *call)
{
	size_t i = 0;
	while (i < G_N_ELEMENTS(actions) && strcmp(actions[i].name, call->arguments[0]) != 0)
		i++;
	if (i == G_N_ELEMENTS(actions))
		return cli_wrong_call(call, "\"%s\" is not import, preset, check or save",
				      call->arguments[0]);
	if (mode_of(call) < 0)
		return cli_wrong_call(call, "--mode is single, separate or groups, not \"%s\"",
				      cli_option(call, "mode"));
	g_autoptr(GError) error = NULL;
	struct settings *settings = cli_settings(call, &error);
	if (!settings)
		return cli_fail(error);
	struct locator *locator = locator_create(settings);
	bool done = actions[i].run(call, locator, &error);
	locator_destroy(locator);
	settings_destroy(settings);
	return done ? EXIT_SUCCESS : cli_fail(error);
}

static void explain(FILE *out)
{
	(void)fputs("The actions:\n", out);
	for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
		g_autofree char *form = g_strconcat(actions[i].name, " ", actions[i].usage, NULL);
		(void)fprintf(out, "  %-34s %s\n", form, actions[i].help);
	}
}

static const struct option_spec options[] = {
	{"output", "FILE", "The kit or preset to write; else it is printed", 'o'},
	{"mode", "MODE", "A preset's channels: single, separate or groups [separate]"},
	{"program", "NAME", "The bank's program; else its first drum program, else its first"},
	OPTION_LIBRARY,
	OPTION_CONFIG,
	{NULL},
};

const struct command kit_command = {
	.name = "kit",
	.arguments = "import|preset|check|save FILE",
	.summary = "Make, check and save drum kits and their mixer presets",
	.options = options,
	.least_arguments = 2,
	.most_arguments = 2,
	.explain = explain,
	.run = run,
};
