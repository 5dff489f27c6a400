#include "ipc/client.h"
#include "ipc/clock.h"
#include "ipc/topics.h"
#include "launcher/commands/commands.h"
#include "model/error.h"

#define POLL_US 5000
#define PATIENCE_NS (30 * NS_PER_SECOND)

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	int pid = client_table_pid();
	/* A launcher that is quick to end may take its reply with it. */
	if (!client_call(COMMAND_LAUNCHER_STOP, NULL, CLIENT_TIMEOUT_MS, NULL, &error) &&
	    client_table_pid() == pid)
		return cli_fail(error);
	g_clear_error(&error);
	for (int64_t deadline_ns = clock_now_ns() + PATIENCE_NS; clock_now_ns() < deadline_ns;
	     g_usleep(POLL_US)) {
		if (client_table_pid() != pid)
			return EXIT_SUCCESS;
	}
	error_set(&error, "the table (process %d) has not stopped yet", pid);
	return cli_fail(error);
}

const struct command stop_command = {
	.name = "stop",
	.arguments = "",
	.summary = "Stop the running table, and wait until it has",
	.run = run,
};
