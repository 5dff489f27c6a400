#include "ipc/client.h"
#include "ipc/topics.h"
#include "launcher/commands/commands.h"

#define LOAD_TIMEOUT_MS 120000

static void print_warnings(void)
{
	struct reply reply;
	if (!client_call(COMMAND_SCENE_GET, NULL, CLIENT_TIMEOUT_MS, &reply, NULL))
		return;
	g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
	unpack_texts_into(reply.message.body, "warnings", warnings);
	cli_warn(warnings);
	reply_finish(&reply);
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *path = g_canonicalize_filename(call->arguments[0], NULL);
	struct pack body;
	pack_init(&body);
	pack_text(&body, "path", path);
	bool loaded = client_call(COMMAND_SCENE_LOAD, &body, LOAD_TIMEOUT_MS, NULL, &error);
	pack_finish(&body);
	if (!loaded)
		return cli_fail(error);
	print_warnings();
	return EXIT_SUCCESS;
}

const struct command load_command = {
	.name = "load",
	.arguments = "PATCH",
	.summary = "Change the running table's patch",
	.least_arguments = 1,
	.most_arguments = 1,
	.run = run,
};
