#include <errno.h>
#include <unistd.h>

#include "ipc/client.h"
#include "ipc/log.h"
#include "ipc/paths.h"
#include "ipc/tls.h"
#include "ipc/topology.h"
#include "launcher/commands/commands.h"
#include "model/error.h"

static bool has_screen(void)
{
	static const char *const variables[] = {"DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"};
	for (size_t i = 0; i < G_N_ELEMENTS(variables); i++) {
		const char *value = g_getenv(variables[i]);
		if (value && value[0])
			return true;
	}
	return false;
}

/* Returns only on failure. */
static bool become_launcher(const struct call *call, struct settings *settings, GError **error)
{
	if (!topology_check(settings, error) || !tls_check(settings, error) ||
	    client_lock_table(error) < 0)
		return false;
	if (call->argument_count && !topology_runs_here(settings, "scene"))
		log_warning("this host does not run scene, so it does not open %s",
			    call->arguments[0]);
	if (call->argument_count &&
	    !settings_set(settings, "start_with", call->arguments[0], NULL, error))
		return false;
	if (settings_switch(settings, "ui.enabled") && topology_runs_here(settings, "ui") &&
	    !has_screen()) {
		log_info("there is no screen, so there is no window; `tactus snapshot -o "
			 "table.png` pictures the table");
		settings_set(settings, "ui.enabled", "false", NULL, NULL);
	}
	g_autofree char *text = settings_format(settings);
	g_autofree char *launcher = paths_program("tactus-launcher");
	g_setenv(SETTINGS_VARIABLE, text, true);
	execl(launcher, launcher, NULL);
	return fail(error, "%s: %s", launcher, g_strerror(errno));
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct settings *settings = cli_settings(call, &error);
	if (settings)
		become_launcher(call, settings, &error);
	settings_destroy(settings);
	return cli_fail(error);
}

static void explain(FILE *out)
{
	(void)fputs("With no PATCH it returns to the last state, else plays the demo.\n\nKeys of "
		    "$XDG_CONFIG_HOME/tactus/tactus.yaml (a dot stands for nesting):\n",
		    out);
	for (const struct setting_spec *spec = setting_specs; spec->key; spec++) {
		if (!spec->help)
			continue;
		(void)fprintf(out, "  %-24s %s", spec->key, spec->help);
		if (spec->choices)
			(void)fprintf(out, ": %s", spec->choices);
		if (spec->initial)
			(void)fprintf(out, " [%s]", spec->initial);
		(void)fputc('\n', out);
	}
}

static const struct option_spec options[] = {
	OPTION_CONFIG,
	{"host", "NAME", "Run this host's share of the configuration's `hosts`"},
	{"no-ui", NULL, "Run without the window", .setting = "ui.enabled", .flag_value = "false"},
	{"tuio-port", "N", "The UDP port for TUIO [3333]", .setting = "tracking.tuio_port"},
	{"osc-port", "N", "The UDP port for OSC [9000]", .setting = "tracking.osc_port"},
	{"sink", "NAME", "The PipeWire node to play to", .setting = "audio.sink"},
	{"channels", "N", "Output ports [2]", .setting = "audio.channels"},
	{"quantum", "N", "Frames in a cycle to ask of PipeWire", .setting = "audio.quantum"},
	OPTION_LIBRARY,
	{NULL},
};

const struct command play_command = {
	.name = "play",
	.arguments = "[PATCH]",
	.summary = "Run the table in the foreground",
	.options = options,
	.most_arguments = 1,
	.explain = explain,
	.run = run,
};
