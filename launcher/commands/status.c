#include "ipc/client.h"
#include "ipc/topics.h"
#include "launcher/commands/commands.h"
#include "launcher/json_print.h"
#include "launcher/prometheus.h"

static double number_in(json_object *object, const char *key)
{
	return json_object_get_double(json_object_object_get(object, key));
}

static const char *text_in(json_object *object, const char *key)
{
	const char *text = json_object_get_string(json_object_object_get(object, key));
	return text ? text : "";
}

/* Scripts can rely on these keys even before audio has reported; and the beat is now's, not the
 * last heartbeat's. */
static void complete_audio(json_object *status)
{
	static const char *const keys[] = {"rate", "quantum", "xruns", "load", "beat"};
	json_object *audio = json_object_object_get(status, "audio");
	if (audio) {
		double beat = number_in(audio, "beat") +
			      number_in(audio, "age_seconds") * number_in(audio, "bpm") / 60;
		json_object_object_add(audio, "beat", json_object_new_double(beat));
		return;
	}
	audio = json_object_new_object();
	for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
		json_object_object_add(audio, keys[i], json_object_new_int(0));
	json_object_object_add(status, "audio", audio);
}

static void print_service(json_object *status, json_object *service)
{
	json_object *report = json_object_object_get(status, text_in(service, "name"));
	printf("%-10s %-11s %8.0f %9.0f", text_in(service, "name"), text_in(service, "state"),
	       number_in(service, "pid"), number_in(service, "restarts"));
	printf("%s%s\n", text_in(report, "problem")[0] ? "  " : "", text_in(report, "problem"));
}

static void print_text(json_object *status)
{
	json_object *services = json_object_object_get(status, "services");
	json_object *audio = json_object_object_get(status, "audio");
	json_object *tracking = json_object_object_get(status, "tracking");
	printf("%-10s %-11s %8s %9s\n", "SERVICE", "STATE", "PID", "RESTARTS");
	for (size_t i = 0; services && i < json_object_array_length(services); i++)
		print_service(status, json_object_array_get_idx(services, i));
	printf("\naudio: %.0f Hz, quantum %.0f, load %.1f%%, %.0f xruns, %.0f hits, beat "
	       "%.2f%s%s\n",
	       number_in(audio, "rate"), number_in(audio, "quantum"),
	       100 * number_in(audio, "load"), number_in(audio, "xruns"), number_in(audio, "hits"),
	       number_in(audio, "beat"), text_in(audio, "sink")[0] ? ", to " : "",
	       text_in(audio, "sink"));
	if (tracking)
		printf("tracking: %.0f packets, %.0f malformed\n", number_in(tracking, "packets"),
		       number_in(tracking, "malformed"));
}

static void print_metrics(json_object *status)
{
	g_autofree char *text = prometheus_format(status);
	(void)fputs(text, stdout);
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct reply reply;
	if (cli_option(call, "json") && cli_option(call, "prometheus"))
		return cli_wrong_call(call, "choose one of --json and --prometheus");
	if (!client_call(COMMAND_LAUNCHER_STATUS, NULL, CLIENT_TIMEOUT_MS, &reply, &error)) {
		if (cli_option(call, "prometheus"))
			print_metrics(NULL);
		return cli_fail(error);
	}
	json_object *status = json_from_msgpack(reply.message.body);
	bool healthy = unpack_bool(reply.message.body, "healthy", false);
	reply_finish(&reply);
	complete_audio(status);
	if (cli_option(call, "json"))
		json_print(status);
	else if (cli_option(call, "prometheus"))
		print_metrics(status);
	else
		print_text(status);
	json_object_put(status);
	return healthy ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void explain(FILE *out)
{
	(void)fputs("Exits with status 1 unless every service is running and reports no problem.\n",
		    out);
}

static const struct option_spec options[] = {
	OPTION_JSON,
	{"prometheus", NULL, "Print Prometheus metrics, even when no table runs"},
	{NULL},
};

const struct command status_command = {
	.name = "status",
	.arguments = "",
	.summary = "Show the running services and the health of the audio",
	.options = options,
	.explain = explain,
	.run = run,
};
