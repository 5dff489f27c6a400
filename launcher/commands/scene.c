#include "ipc/client.h"
#include "ipc/topics.h"
#include "launcher/commands/commands.h"
#include "launcher/scene_print.h"

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct reply reply;
	if (!client_call(COMMAND_SCENE_GET, NULL, CLIENT_TIMEOUT_MS, &reply, &error))
		return cli_fail(error);
	scene_print(reply.message.body, cli_option(call, "json"));
	reply_finish(&reply);
	return EXIT_SUCCESS;
}

static const struct option_spec options[] = {OPTION_JSON, {NULL}};

const struct command scene_command = {
	.name = "scene",
	.arguments = "",
	.summary = "Show the live scene",
	.options = options,
	.run = run,
};
