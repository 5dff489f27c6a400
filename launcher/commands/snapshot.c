/* The picture is drawn by a program of its own: cairo and Pango bring some thirty libraries, which
 * every other command would otherwise load as it starts. */
#include <errno.h>
#include <unistd.h>

#include "ipc/paths.h"
#include "launcher/commands/commands.h"
#include "model/error.h"

static int run(const struct call *call)
{
	g_autofree char *program = paths_program("tactus-snapshot");
	g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
	g_ptr_array_add(words, g_strdup(program));
	for (size_t i = 0; i < call->options->len; i++) {
		const struct given_option *given =
			&g_array_index(call->options, struct given_option, i);
		g_ptr_array_add(words, g_strconcat("--", given->spec->name, NULL));
		if (given->spec->value)
			g_ptr_array_add(words, g_strdup(given->value));
	}
	g_ptr_array_add(words, g_strdup("--"));
	for (int i = 0; i < call->argument_count; i++)
		g_ptr_array_add(words, g_strdup(call->arguments[i]));
	g_ptr_array_add(words, NULL);
	execv(program, (char **)words->pdata);
	g_autoptr(GError) error = NULL;
	error_set(&error, "%s: %s", program, g_strerror(errno));
	return cli_fail(error);
}

static const struct option_spec options[] = {
	{"output", "FILE", "The PNG image to write", 'o', .required = true},
	{"size", "WxH", "Its size in pixels [1920x1080]"},
	{"at", "S", "How many seconds into a PATCH to look [the start of its second bar]"},
	{"panel", "ID[:PAGE]", "Show that tangible's panel; `help` shows how to play"},
	OPTION_LIBRARY,
	OPTION_CONFIG,
	{NULL},
};

const struct command snapshot_command = {
	.name = "snapshot",
	.arguments = "[PATCH] -o FILE",
	.summary = "Picture a patch, or the live table; needs no screen",
	.options = options,
	.most_arguments = 1,
	.run = run,
};
