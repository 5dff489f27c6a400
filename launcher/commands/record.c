#include <string.h>

#include "ipc/client.h"
#include "ipc/topics.h"
#include "launcher/commands/commands.h"
#include "model/error.h"

/* The recorder may have large samples to copy, and a slow disk to wait for. */
#define RECORD_TIMEOUT_MS 120000

static bool start(const char *folder, GError **error)
{
	g_autofree char *path = folder ? g_canonicalize_filename(folder, NULL) : g_strdup("");
	struct pack body;
	struct reply reply;
	pack_init(&body);
	pack_text(&body, "folder", path);
	bool started =
		client_call_once(COMMAND_RECORDER_START, &body, RECORD_TIMEOUT_MS, &reply, error);
	pack_finish(&body);
	if (started) {
		g_autofree char *chosen = unpack_text(reply.message.body, "folder");
		printf("Recording into %s\n", chosen);
		reply_finish(&reply);
	}
	return started;
}

static bool stop(GError **error)
{
	struct reply reply;
	if (!client_call_once(COMMAND_RECORDER_STOP, NULL, RECORD_TIMEOUT_MS, &reply, error))
		return false;
	g_autofree char *folder = unpack_text(reply.message.body, "folder");
	g_autofree char *problem = unpack_text(reply.message.body, "problem");
	printf("Recorded %.1f s into %s\n", unpack_number(reply.message.body, "seconds", 0),
	       folder);
	reply_finish(&reply);
	return !problem[0] || fail(error, "%s", problem);
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	const char *folder = call->argument_count > 1 ? call->arguments[1] : NULL;
	bool starts = strcmp(call->arguments[0], "start") == 0;
	if (!starts && (strcmp(call->arguments[0], "stop") != 0 || folder))
		return cli_wrong_call(call, "record takes \"start DIR\" or \"stop\"");
	return (starts ? start(folder, &error) : stop(&error)) ? EXIT_SUCCESS : cli_fail(error);
}

static void explain(FILE *out)
{
	(void)fputs("`start` returns when the take has begun, on the next bar line. Without DIR it "
		    "makes\n"
		    "a dated folder in record.folder. `stop` returns when the files are whole, and "
		    "exits\n"
		    "with status 1 if any of the take was lost.\n",
		    out);
}

const struct command record_command = {
	.name = "record",
	.arguments = "start [DIR] | stop",
	.summary = "Record the running table: its sound, and all that is played",
	.least_arguments = 1,
	.most_arguments = 2,
	.explain = explain,
	.run = run,
};
