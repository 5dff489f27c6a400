#include "ipc/client.h"
#include "ipc/control_codec.h"
#include "ipc/topics.h"
#include "launcher/commands/commands.h"

/* Scene applies an edit, and checks that an event which names a tangible makes sense. */
static bool deliver(const struct control *control, GError **error)
{
	enum route route = control_spec(control->verb)->route;
	bool names_tangible = verb_is_midi(control->verb);
	bool is_relative = control->verb == VERB_TURN || control->verb == VERB_UNDO ||
			   control->verb == VERB_REDO;
	struct pack body;
	pack_init(&body);
	control_pack(&body, control);
	pack_bool(&body, "durable", route == ROUTE_SCENE);
	bool delivered = true;
	if (route == ROUTE_AUDIO)
		delivered = client_call_once(COMMAND_AUDIO_EVENT, &body, CLIENT_TIMEOUT_MS, NULL,
					     error);
	if (delivered && (route == ROUTE_SCENE || names_tangible))
		delivered = (is_relative ? client_call_once : client_call)(
			COMMAND_SCENE_EDIT, &body, CLIENT_TIMEOUT_MS, NULL, error);
	pack_finish(&body);
	return delivered;
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct control control;
	if (!control_init_words(&control, call->arguments, call->argument_count, &error))
		return cli_wrong_call(call, "%s", error->message);
	bool delivered = deliver(&control, &error);
	control_finish(&control);
	return delivered ? EXIT_SUCCESS : cli_fail(error);
}

static void explain(FILE *out)
{
	(void)fputs("It returns once an edit is applied and safe on disk. The messages:\n", out);
	for (int verb = 0; verb < VERB_COUNT; verb++) {
		const struct control_spec *spec = control_spec((enum verb)verb);
		g_autofree char *form = g_strconcat(spec->address, " ", spec->usage, NULL);
		(void)fprintf(out, "  %-36s %s\n", form, spec->help);
	}
}

const struct command send_command = {
	.name = "send",
	.arguments = "ADDRESS ARG...",
	.summary = "Send one control message to the running table",
	.least_arguments = 1,
	.most_arguments = ANY_NUMBER,
	.options_first = true,
	.explain = explain,
	.run = run,
};
