/* tactus: the one command that users run. */
#include <errno.h>
#include <string.h>

#include "config.h"
#include "ipc/log.h"
#include "launcher/commands/commands.h"

static void print_usage(FILE *out)
{
	(void)fputs("Usage: tactus COMMAND [ARGUMENT...]\n\nA tangible table "
		    "instrument.\n\nCommands:\n",
		    out);
	for (const struct command *const *command = commands; *command; command++)
		(void)fprintf(out, "  %-10s %s\n", (*command)->name, (*command)->summary);
	(void)fputs("\n`tactus COMMAND --help` says more; `tactus --version` names the release.\n",
		    out);
}

static int dispatch(int argc, char **argv)
{
	if (argc < 2) {
		print_usage(stderr);
		return EXIT_WRONG_CALL;
	}
	if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
	    strcmp(argv[1], "help") == 0) {
		print_usage(stdout);
		return EXIT_SUCCESS;
	}
	if (strcmp(argv[1], "--version") == 0) {
		puts("tactus " TACTUS_VERSION);
		return EXIT_SUCCESS;
	}
	for (const struct command *const *command = commands; *command; command++) {
		if (strcmp(argv[1], (*command)->name) == 0)
			return cli_run(*command, argc - 1, argv + 1);
	}
	log_error("unknown command \"%s\"; see `tactus --help`", argv[1]);
	return EXIT_WRONG_CALL;
}

int main(int argc, char **argv)
{
	g_set_prgname("tactus");
	int status = dispatch(argc, argv);
	if (fflush(stdout) != 0 || ferror(stdout)) {
		log_error("cannot write to standard output: %s", g_strerror(errno));
		return EXIT_FAILURE;
	}
	return status;
}
