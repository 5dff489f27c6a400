#include <errno.h>

#include "ipc/tls.h"
#include "ipc/topology.h"
#include "launcher/authority.h"
#include "launcher/commands/commands.h"
#include "model/error.h"

static bool issue_if_absent(const struct settings *settings, const char *name, GError **error)
{
	g_autofree char *folder = tls_path(settings, NULL, NULL);
	g_autofree char *path = tls_path(settings, name, "pem");
	bool exists = g_file_test(path, G_FILE_TEST_EXISTS);
	if (g_mkdir_with_parents(folder, 0700) < 0)
		return fail(error, "%s: %s", folder, g_strerror(errno));
	if (!exists && !authority_issue(folder, name, error))
		return false;
	printf("%s %s\n", exists ? "kept" : "made", path);
	return true;
}

static bool issue_all(struct settings *settings, GError **error)
{
	g_auto(GStrv) hosts = settings_names(settings, "hosts");
	if (!hosts[0])
		return fail(error, "the configuration has no `hosts`; name its file with --config");
	bool issued = settings_set(settings, "host", hosts[0], NULL, error) &&
		      topology_check(settings, error) &&
		      issue_if_absent(settings, TLS_AUTHORITY, error);
	for (char **host = hosts; issued && *host; host++)
		issued = issue_if_absent(settings, *host, error);
	return issued;
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct settings *settings = cli_settings(call, &error);
	bool issued = settings && issue_all(settings, &error);
	settings_destroy(settings);
	if (!issued)
		return cli_fail(error);
	puts("Give each host ca.pem and its own .pem and .key. Keep ca.key safe: it adds hosts.");
	return EXIT_SUCCESS;
}

static void explain(FILE *out)
{
	(void)fputs(
		"It makes an authority, and a certificate for each host of the "
		"configuration.\nThose that exist are kept, so run it again after adding a host.\n",
		out);
}

static const struct option_spec options[] = {
	OPTION_CONFIG,
	{"output", "DIR", "The folder to put them in [bus.certificates]", 'o',
	 .setting = "bus.certificates"},
	{NULL},
};

const struct command certs_command = {
	.name = "certs",
	.arguments = "",
	.summary = "Make the TLS certificates for a table on several hosts",
	.options = options,
	.explain = explain,
	.run = run,
};
