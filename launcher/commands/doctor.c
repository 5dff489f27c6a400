#include "launcher/commands/doctor.h"

#include <string.h>

#include "ipc/client.h"
#include "ipc/paths.h"
#include "ipc/tls.h"
#include "ipc/topics.h"
#include "ipc/topology.h"
#include "launcher/commands/commands.h"
#include "launcher/json_print.h"

#define STATUS_TIMEOUT_MS 3000

static const char *const verdict_names[] = {
	[VERDICT_OK] = "ok",
	[VERDICT_WARNING] = "warning",
	[VERDICT_FAILURE] = "failure",
};

void doctor_report(struct doctor *doctor, enum verdict verdict, const char *mend,
		   const char *format, ...)
{
	va_list args;
	va_start(args, format);
	g_autofree char *finding = g_strdup_vprintf(format, args);
	va_end(args);
	doctor->worst = MAX(doctor->worst, verdict);
	pack_map(&doctor->findings, NULL);
	pack_text(&doctor->findings, "check", doctor->check);
	pack_text(&doctor->findings, "verdict", verdict_names[verdict]);
	pack_text(&doctor->findings, "finding", finding);
	if (mend)
		pack_text(&doctor->findings, "mend", mend);
	pack_end(&doctor->findings);
}

static void check_configuration(struct doctor *doctor)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *usual = paths_config("tactus.yaml");
	const char *given = cli_option(doctor->call, "config");
	struct settings *settings = cli_settings(doctor->call, &error);
	/* A running table was told which host it is; this call need not have been. */
	if (settings)
		topology_check(doctor->settings, &error);
	settings_destroy(settings);
	if (error)
		doctor_report(doctor, VERDICT_FAILURE,
			      "Correct the file; `man tactus.yaml` describes each key.", "%s",
			      error->message);
	else if (given || g_file_test(usual, G_FILE_TEST_EXISTS))
		doctor_report(doctor, VERDICT_OK, NULL, "%s is valid", given ? given : usual);
	else
		doctor_report(doctor, VERDICT_OK, NULL, "there is no %s, so the defaults apply",
			      usual);
}

static void check_table(struct doctor *doctor)
{
	if (!doctor->table_pid)
		doctor_report(doctor, VERDICT_OK, NULL, "none is running");
	else if (!doctor->status)
		doctor_report(doctor, VERDICT_FAILURE,
			      "End that process, and start the table again.",
			      "process %d does not answer", doctor->table_pid);
	else if (!unpack_bool(doctor->status, "healthy", false))
		doctor_report(doctor, VERDICT_WARNING,
			      "`tactus status` names the service and the cause.",
			      "running as process %d, but not healthy", doctor->table_pid);
	else
		doctor_report(doctor, VERDICT_OK, NULL, "running as process %d", doctor->table_pid);
}

static void check_certificates(struct doctor *doctor)
{
	g_autoptr(GError) error = NULL;
	if (!topology_is_spread(doctor->settings) || !topology_check(doctor->settings, NULL))
		return;
	if (!tls_check(doctor->settings, &error))
		doctor_report(doctor, VERDICT_FAILURE,
			      "Make them with `tactus certs`, and copy this host's files here.",
			      "%s", error->message);
	else if (settings_switch(doctor->settings, "bus.insecure"))
		doctor_report(doctor, VERDICT_WARNING,
			      "Remove bus.insecure, and run `tactus certs`.",
			      "anyone who can reach the hosts can read and edit the table");
	else
		doctor_report(doctor, VERDICT_OK, NULL, "this host has all that it needs");
}

static const struct {
	const char *name;
	void (*run)(struct doctor *doctor);
	const char *service; /* it matters only on a host that runs this; NULL for any host */
} checks[] = {
	{"configuration", check_configuration},
	{"table", check_table},
	{"pipewire", doctor_check_pipewire, "audio"},
	{"realtime", doctor_check_priority, "audio"},
	{"locked-memory", doctor_check_locked_memory, "audio"},
	{"ports", doctor_check_udp_ports, "tracking"},
	{"ports", doctor_check_bus_ports},
	{"certificates", check_certificates},
	{"library", doctor_check_library, "scene"},
	{"runtime-folder", doctor_check_runtime_folder},
	{"state-folder", doctor_check_state_folder, "scene"},
	{"shared-memory", doctor_check_shared_memory},
};

static void print_column(const msgpack_object *finding, const char *key, int width)
{
	g_autofree char *text = unpack_text(finding, key);
	/* A patch's file names must not steer the terminal. */
	for (char *at = text; *at; at++) {
		if (g_ascii_iscntrl(*at))
			*at = ' ';
	}
	printf("%-*s", width, text);
}

static void print_text(const msgpack_object *findings)
{
	enum {
		VERDICT_WIDTH = 9,
		CHECK_WIDTH = 16
	};
	for (size_t i = 0; i < unpack_count(findings); i++) {
		const msgpack_object *finding = unpack_item(findings, i);
		print_column(finding, "verdict", VERDICT_WIDTH);
		print_column(finding, "check", CHECK_WIDTH);
		print_column(finding, "finding", 0);
		if (unpack_field(finding, "mend")) {
			printf("\n%*s", VERDICT_WIDTH + CHECK_WIDTH, "");
			print_column(finding, "mend", 0);
		}
		putchar('\n');
	}
}

static void examine(struct doctor *doctor)
{
	pack_init(&doctor->findings);
	pack_array(&doctor->findings, "findings");
	for (size_t i = 0; i < G_N_ELEMENTS(checks); i++) {
		doctor->check = checks[i].name;
		if (!checks[i].service || topology_runs_here(doctor->settings, checks[i].service))
			checks[i].run(doctor);
	}
	pack_end(&doctor->findings);
	pack_bool(&doctor->findings, "can_play", doctor->worst < VERDICT_FAILURE);
	msgpack_unpacked report;
	unpack_parse(&report, doctor->findings.bytes->data, doctor->findings.bytes->len);
	if (cli_option(doctor->call, "json"))
		json_print_msgpack(&report.data);
	else
		print_text(unpack_field(&report.data, "findings"));
	msgpack_unpacked_destroy(&report);
	pack_finish(&doctor->findings);
}

static bool describes_a_table(const struct call *call)
{
	for (size_t i = 0; i < call->options->len; i++) {
		if (strcmp(g_array_index(call->options, struct given_option, i).spec->name,
			   "json") != 0)
			return true;
	}
	return call->argument_count > 0;
}

static int run(const struct call *call)
{
	struct reply reply;
	struct settings *running = client_table_settings(NULL);
	struct settings *asked = cli_settings(call, NULL);
	/* A bad file is one finding; the machine is still examined, with the defaults. */
	asked = asked ? asked : settings_create();
	if (call->argument_count)
		settings_set(asked, "start_with", call->arguments[0], NULL, NULL);
	bool answered = running &&
			client_call(COMMAND_LAUNCHER_STATUS, NULL, STATUS_TIMEOUT_MS, &reply, NULL);
	struct doctor doctor = {
		.call = call,
		.settings = running && !describes_a_table(call) ? running : asked,
		.table_pid = client_table_pid(),
		.table_settings = running,
		.status = answered ? reply.message.body : NULL,
	};
	examine(&doctor);
	if (answered)
		reply_finish(&reply);
	settings_destroy(asked);
	settings_destroy(running);
	return doctor.worst == VERDICT_FAILURE ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void explain(FILE *out)
{
	(void)fputs(
		"It checks the configuration, PipeWire and its sink, real-time priority, locked\n"
		"memory, the ports, the samples of the patch, the folders and shared memory.\n"
		"Given no patch and no settings, it checks those of the running table, if any.\n"
		"Exits with status 1 only for what stops the table from playing.\n",
		out);
}

static const struct option_spec options[] = {
	OPTION_JSON,
	OPTION_CONFIG,
	{"host", "NAME", "Check this host's share of the configuration's `hosts`"},
	{"tuio-port", "N", "The UDP port for TUIO [3333]", .setting = "tracking.tuio_port"},
	{"osc-port", "N", "The UDP port for OSC [9000]", .setting = "tracking.osc_port"},
	{"sink", "NAME", "The PipeWire node to play to", .setting = "audio.sink"},
	OPTION_LIBRARY,
	{NULL},
};

const struct command doctor_command = {
	.name = "doctor",
	.arguments = "[PATCH]",
	.summary = "Check that this machine is fit to play, and say how to mend it",
	.options = options,
	.most_arguments = 1,
	.explain = explain,
	.run = run,
};
