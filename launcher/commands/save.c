#include "ipc/client.h"
#include "ipc/topics.h"
#include "launcher/commands/commands.h"
#include "scene/patch/patch.h"

#define SAVE_TIMEOUT_MS 600000

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	if (!patch_check_name(call->arguments[0], &error))
		return cli_wrong_call(call, "%s", error->message);
	g_autofree char *path = g_canonicalize_filename(call->arguments[0], NULL);
	struct pack body;
	struct reply reply;
	pack_init(&body);
	pack_text(&body, "path", path);
	bool saved = client_call(COMMAND_SCENE_SAVE, &body, SAVE_TIMEOUT_MS, &reply, &error);
	pack_finish(&body);
	if (!saved)
		return cli_fail(error);
	g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
	unpack_texts_into(reply.message.body, "warnings", warnings);
	cli_warn(warnings);
	reply_finish(&reply);
	return EXIT_SUCCESS;
}

static void explain(FILE *out)
{
	(void)fputs("FILE ends in .rtp, or in .rtz for an archive that carries its samples.\n",
		    out);
}

const struct command save_command = {
	.name = "save",
	.arguments = "FILE",
	.summary = "Save the running table as a patch",
	.least_arguments = 1,
	.most_arguments = 1,
	.explain = explain,
	.run = run,
};
