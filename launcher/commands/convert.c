#include "launcher/commands/commands.h"
#include "scene/patch/patch.h"

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	if (!patch_check_name(call->arguments[1], &error))
		return cli_wrong_call(call, "%s", error->message);
	struct settings *settings = cli_settings(call, &error);
	struct scene *scene = settings ? patch_read(call->arguments[0], &error) : NULL;
	bool written =
		scene && patch_write(scene, call->arguments[1], settings, scene->warnings, &error);
	if (written)
		cli_warn(scene->warnings);
	scene_destroy(scene);
	settings_destroy(settings);
	return written ? EXIT_SUCCESS : cli_fail(error);
}

static void explain(FILE *out)
{
	(void)fputs("OUT ends in .rtp or .rtz. An .rtz carries every sample. Beside an .rtp, those "
		    "that it\nwould not find from there are copied to Samples/.\n",
		    out);
}

static const struct option_spec options[] = {OPTION_LIBRARY, OPTION_CONFIG, {NULL}};

const struct command convert_command = {
	.name = "convert",
	.arguments = "IN OUT",
	.summary = "Convert a patch between .rtp and .rtz",
	.options = options,
	.least_arguments = 2,
	.most_arguments = 2,
	.explain = explain,
	.run = run,
};
