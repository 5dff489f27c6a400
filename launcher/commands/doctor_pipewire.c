/* Asks PipeWire for its graph, and chooses a sink just as the audio service does. */
#include "audio/pipewire/registry.h"
#include "ipc/clock.h"
#include "launcher/commands/doctor.h"

#define PATIENCE_NS (3 * NS_PER_SECOND)
#define POLL_MS 50
/* The first brings the nodes and ports, the second the metadata that names the default sink. */
#define ROUND_TRIPS 2

#define MEND_DAEMON \
	"Install pipewire and wireplumber, and as this user run `systemctl --user restart " \
	"pipewire " \
	"wireplumber`."

static void on_done(void *answered, uint32_t id, int sequence)
{
	*(bool *)answered |= id == PW_ID_CORE;
}

static void on_graph_changed(void *unused)
{
}

static bool await_graph(struct pw_loop *loop, struct pw_core *core)
{
	static const struct pw_core_events events = {PW_VERSION_CORE_EVENTS, .done = on_done};
	int64_t deadline_ns = clock_now_ns() + PATIENCE_NS;
	struct spa_hook listener = {0};
	bool answered = true;
	pw_core_add_listener(core, &listener, &events, &answered);
	for (int trip = 0; answered && trip < ROUND_TRIPS; trip++) {
		answered = false;
		pw_core_sync(core, PW_ID_CORE, trip);
		while (!answered && clock_now_ns() < deadline_ns)
			pw_loop_iterate(loop, POLL_MS);
	}
	spa_hook_remove(&listener);
	return answered;
}

static void check_channels(struct doctor *doctor, const struct registry *registry,
			   const struct graph_node *sink)
{
	g_autoptr(GArray) ports = registry_ports(registry, sink->id, PW_DIRECTION_INPUT);
	int channels = settings_int(doctor->settings, "audio.channels");
	if (channels > MAX((int)ports->len, 2))
		doctor_report(doctor, VERDICT_WARNING,
			      "Lower audio.channels, or give the card a profile with more (`wpctl "
			      "set-profile`).",
			      "the sink \"%s\" has %u channels, so %d of the table's are not heard",
			      sink->name, ports->len, channels - (int)ports->len);
	else
		doctor_report(doctor, VERDICT_OK, NULL, "the sink is \"%s\"%s", sink->name,
			      sink->is_device ? "" : ", which is not a sound card");
}

static void check_sink(struct doctor *doctor, const struct registry *registry)
{
	const char *asked = settings_text(doctor->settings, "audio.sink");
	const struct graph_node *sink = registry_choose(registry, PW_DIRECTION_INPUT, asked);
	if (sink)
		check_channels(doctor, registry, sink);
	else if (asked[0])
		doctor_report(doctor, VERDICT_FAILURE,
			      "Plug it in, or set audio.sink to a node that `pw-link -i` lists.",
			      "there is no sink \"%s\"", asked);
	else
		doctor_report(
			doctor, VERDICT_FAILURE,
			"Plug in a sound card, start wireplumber, and add this user to the group "
			"audio.",
			"PipeWire has no sink");
}

static void check_daemon(struct doctor *doctor, struct pw_loop *loop, struct pw_context *context)
{
	struct pw_core *core = pw_context_connect(context, NULL, 0);
	if (!core) {
		doctor_report(doctor, VERDICT_FAILURE, MEND_DAEMON, "PipeWire is not running");
		return;
	}
	struct registry *registry = registry_create(core, on_graph_changed, NULL);
	if (await_graph(loop, core))
		check_sink(doctor, registry);
	else
		doctor_report(doctor, VERDICT_FAILURE, MEND_DAEMON, "PipeWire does not answer");
	registry_destroy(registry);
	pw_core_disconnect(core);
}

void doctor_check_pipewire(struct doctor *doctor)
{
	g_setenv("PIPEWIRE_DEBUG", "0", false);
	pw_init(NULL, NULL);
	struct pw_loop *loop = pw_loop_new(NULL);
	struct pw_context *context = loop ? pw_context_new(loop, NULL, 0) : NULL;
	if (context) {
		pw_loop_enter(loop);
		check_daemon(doctor, loop, context);
		pw_loop_leave(loop);
		pw_context_destroy(context);
	} else {
		doctor_report(doctor, VERDICT_FAILURE, "Install pipewire-bin.",
			      "PipeWire's client library cannot be set up");
	}
	g_clear_pointer(&loop, pw_loop_destroy);
}
