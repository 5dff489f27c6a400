#include "ipc/child.h"

#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ipc/paths.h"

/* Runs between fork and exec. */
static void tie_to_parent(void *parent)
{
	setpgid(0, 0);
	(void)signal(SIGTTOU, SIG_IGN);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (getppid() != *(pid_t *)parent)
		_exit(EXIT_FAILURE);
}

/* Only the process that systemd started may speak to it. */
static char **child_environment(void)
{
	static const char *const withheld[] = {"NOTIFY_SOCKET", "WATCHDOG_PID", "WATCHDOG_USEC"};
	char **environment = g_get_environ();
	for (size_t i = 0; i < G_N_ELEMENTS(withheld); i++)
		environment = g_environ_unsetenv(environment, withheld[i]);
	return environment;
}

bool child_spawn(const char *program, const char *argument, int input_fd, GPid *pid, GError **error)
{
	g_autofree char *path = paths_program(program);
	const char *argv[] = {path, argument, NULL};
	g_auto(GStrv) environment = child_environment();
	pid_t parent = getpid();
	return g_spawn_async_with_pipes_and_fds(NULL, argv, (const char *const *)environment,
						G_SPAWN_DO_NOT_REAP_CHILD, tie_to_parent, &parent,
						input_fd, -1, -1, NULL, NULL, 0, pid, NULL, NULL,
						NULL, error);
}

char *child_describe_end(int wait_status)
{
	if (!WIFSIGNALED(wait_status))
		return g_strdup_printf("exited with status %d", WEXITSTATUS(wait_status));
	const char *name = sigabbrev_np(WTERMSIG(wait_status));
	return g_strdup_printf("was killed by SIG%s", name ? name : "?");
}
