#include "ipc/client.h"
#include "ipc/clock.h"
#include "ipc/topics.h"
#include "launcher/commands/commands.h"
#include "model/error.h"

#define POLL_US 5000
#define PATIENCE_NS (20 * NS_PER_SECOND)

static bool is_back(const msgpack_object *status, const char *name)
{
	const msgpack_object *services = unpack_field(status, "services");
	for (size_t i = 0; i < unpack_count(services); i++) {
		const msgpack_object *service = unpack_item(services, i);
		if (unpack_text_is(service, "name", name))
			return unpack_text_is(service, "state", "running") ||
			       unpack_text_is(service, "state", "waiting");
	}
	return false;
}

static bool await_return(const char *name, GError **error)
{
	for (int64_t deadline_ns = clock_now_ns() + PATIENCE_NS; clock_now_ns() < deadline_ns;
	     g_usleep(POLL_US)) {
		struct reply reply;
		if (!client_call(COMMAND_LAUNCHER_STATUS, NULL, CLIENT_TIMEOUT_MS, &reply, error))
			return false;
		bool back = is_back(reply.message.body, name);
		reply_finish(&reply);
		if (back)
			return true;
	}
	return fail(error, "%s has not come back yet; see `tactus status`", name);
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct pack body;
	pack_init(&body);
	pack_text(&body, "service", call->arguments[0]);
	bool asked = client_call(COMMAND_LAUNCHER_RESTART, &body, CLIENT_TIMEOUT_MS, NULL, &error);
	pack_finish(&body);
	return asked && await_return(call->arguments[0], &error) ? EXIT_SUCCESS : cli_fail(error);
}

const struct command restart_command = {
	.name = "restart",
	.arguments = "SERVICE",
	.summary = "Restart one service, and wait until it is back",
	.least_arguments = 1,
	.most_arguments = 1,
	.run = run,
};
