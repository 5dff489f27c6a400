#include <string.h>

#include "ipc/actor.h"
#include "ipc/client.h"
#include "ipc/clock.h"
#include "ipc/control_codec.h"
#include "ipc/tracking_codec.h"
#include "launcher/commands/commands.h"
#include "launcher/json_print.h"

struct monitor {
	struct actor *actor;
	bool json;
	bool repeats;
	bool shows_input;
	bool shows_bus;
	int64_t start_ns;
	int64_t tracking_sender;
	struct tracking_frame frame; /* the last that was shown */
};

static double seconds_running(const struct monitor *monitor)
{
	return (double)(clock_now_ns() - monitor->start_ns) / NS_PER_SECOND;
}

static void print_head(const struct monitor *monitor, const char *what)
{
	printf("%8.3f %-17s ", seconds_running(monitor), what);
}

static void print_packet(const struct monitor *monitor, const struct message *message)
{
	g_autofree char *from = unpack_text(message->body, "from");
	g_autofree char *fate = unpack_text(message->body, "fate");
	g_autofree char *cause = unpack_text(message->body, "cause");
	const msgpack_object *lines = unpack_field(message->body, "messages");
	print_head(monitor, "udp");
	printf("%s to port %d, %d bytes, %s%s%s\n", from, (int)unpack_int(message->body, "port", 0),
	       (int)unpack_int(message->body, "bytes", 0), fate, cause[0] ? ": " : "", cause);
	for (size_t i = 0; i < unpack_count(lines); i++) {
		g_autofree char *line = unpack_text(unpack_item(lines, i), NULL);
		printf("%29s%s\n", "", line);
	}
}

static const struct tracked_finger *find_finger(const GArray *fingers, int64_t id)
{
	for (size_t i = 0; i < fingers->len; i++) {
		if (g_array_index(fingers, struct tracked_finger, i).id == id)
			return &g_array_index(fingers, struct tracked_finger, i);
	}
	return NULL;
}

static void describe_fingers(GPtrArray *lines, const GArray *before, const GArray *now)
{
	for (size_t i = 0; i < now->len; i++) {
		const struct tracked_finger *finger = &g_array_index(now, struct tracked_finger, i);
		const struct tracked_finger *old = find_finger(before, finger->id);
		if (!old || old->x != finger->x || old->y != finger->y)
			g_ptr_array_add(lines, g_strdup_printf("finger %s x %.3f y %.3f",
							       old ? "moved to" : "down at",
							       finger->x, finger->y));
	}
	for (size_t i = 0; i < before->len; i++) {
		const struct tracked_finger *old = &g_array_index(before, struct tracked_finger, i);
		if (!find_finger(now, old->id))
			g_ptr_array_add(lines, g_strdup_printf("finger up at x %.3f y %.3f", old->x,
							       old->y));
	}
}

static void describe_objects(GPtrArray *lines, const GArray *objects, int64_t seen)
{
	for (size_t i = 0; i < objects->len; i++) {
		const struct tracked_object *object =
			&g_array_index(objects, struct tracked_object, i);
		if (object->serial <= seen)
			continue;
		const char *verb = object->arrival > seen ? "put down at" : "moved to";
		g_ptr_array_add(lines,
				object->present
					? g_strdup_printf("fiducial %d %s x %.3f y %.3f angle %.1f",
							  object->id, verb, object->x, object->y,
							  object->angle)
					: g_strdup_printf("fiducial %d gone", object->id));
	}
}

/* A line for each difference from the frame before. */
static void describe_frame(GPtrArray *lines, struct monitor *monitor, const msgpack_object *body)
{
	struct tracking_frame frame;
	tracking_frame_init(&frame);
	tracking_frame_unpack(&frame, body);
	describe_objects(lines, frame.objects,
			 frame.run == monitor->frame.run ? monitor->frame.serial : 0);
	describe_fingers(lines, monitor->frame.fingers, frame.fingers);
	tracking_frame_finish(&monitor->frame);
	monitor->frame = frame;
}

static void describe_control(GPtrArray *lines, struct monitor *monitor, const msgpack_object *body)
{
	struct control control;
	if (!control_unpack(&control, body, NULL))
		return;
	g_autofree char *words = control_format(&control);
	g_ptr_array_add(lines, g_strescape(words, "\""));
	control_finish(&control);
}

/* With the value that turning changes, since that is what someone at the table is trying out. */
static char *describe_tangible(const msgpack_object *map)
{
	g_autofree char *name = unpack_text(map, "type");
	g_autofree char *subtype = unpack_text(map, "subtype");
	const struct type_spec *spec = catalog_type(catalog_find_type(name));
	GString *line = g_string_new(spec->name);
	g_string_append_printf(line, " %d %s", (int)unpack_int(map, "id", 0),
			       unpack_bool(map, "docked", false) ? "docked" : "on the table");
	int rotation = spec->subtypes[MAX(catalog_find_subtype(spec, subtype), 0)].rotation;
	if (rotation != NO_PARAM) {
		const char *param = spec->params[rotation].name;
		g_string_append_printf(line, ", %s %.6g", param,
				       unpack_number(unpack_field(map, "params"), param, 0));
	}
	return g_string_free(line, false);
}

static void describe_delta(GPtrArray *lines, struct monitor *monitor, const msgpack_object *body)
{
	const msgpack_object *tangibles = unpack_field(body, "tangibles");
	const msgpack_object *connections = unpack_field(body, "connections");
	for (size_t i = 0; i < unpack_count(tangibles); i++)
		g_ptr_array_add(lines, describe_tangible(unpack_item(tangibles, i)));
	if (!connections)
		return;
	GString *line = g_string_new(unpack_count(connections) ? "connections:" : "no connections");
	for (size_t i = 0; i < unpack_count(connections); i++)
		g_string_append_printf(line, " %d>%d",
				       (int)unpack_int(unpack_item(connections, i), "from", 0),
				       (int)unpack_int(unpack_item(connections, i), "to", 0));
	g_ptr_array_add(lines, g_string_free(line, false));
}

static void describe_snapshot(GPtrArray *lines, struct monitor *monitor, const msgpack_object *body)
{
	g_ptr_array_add(lines, g_strdup_printf("%zu tangibles, %zu connections",
					       unpack_count(unpack_field(body, "tangibles")),
					       unpack_count(unpack_field(body, "connections"))));
}

/* A message that gets no line says nothing new. */
static const struct {
	const char *topic;
	void (*describe)(GPtrArray *lines, struct monitor *monitor, const msgpack_object *body);
} describers[] = {
	{TOPIC_TRACKING_FRAME, describe_frame},    {TOPIC_TRACKING_EDIT, describe_control},
	{TOPIC_TRACKING_EVENT, describe_control},  {TOPIC_SCENE_DELTA, describe_delta},
	{TOPIC_SCENE_SNAPSHOT, describe_snapshot},
};

static void print_json(const struct monitor *monitor, const struct message *message)
{
	json_object *line = json_object_new_object();
	json_object_object_add(line, "seconds", json_object_new_double(seconds_running(monitor)));
	json_object_object_add(line, "topic", json_object_new_string(message->topic));
	json_object_object_add(line, "body", json_from_msgpack(message->body));
	puts(json_object_to_json_string_ext(line, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(line);
}

static void show_bus(struct monitor *monitor, const struct message *message)
{
	g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
	for (size_t i = 0; i < G_N_ELEMENTS(describers); i++) {
		if (strcmp(message->topic, describers[i].topic) == 0)
			describers[i].describe(lines, monitor, message->body);
	}
	if (lines->len == 0 && monitor->repeats)
		g_ptr_array_add(lines, g_strdup("-"));
	if (monitor->json && lines->len > 0)
		print_json(monitor, message);
	for (size_t i = 0; !monitor->json && i < lines->len; i++) {
		print_head(monitor, message->topic);
		puts(lines->pdata[i]);
	}
}

static gboolean keep_watching(void *data)
{
	struct monitor *monitor = data;
	if (!client_table_pid()) {
		(void)fputs("tactus: the table has stopped\n", stderr);
		actor_quit(monitor->actor, EXIT_SUCCESS);
	} else if (monitor->shows_input && monitor->tracking_sender) {
		actor_send(monitor->actor, COMMAND_TRACKING_WATCH, NULL, NULL, NULL);
	}
	return G_SOURCE_CONTINUE;
}

static void on_watching(void *data, const struct message *reply)
{
	(void)fputs("tactus: watching the table; Ctrl-C ends\n", stderr);
}

static void on_message(void *data, const struct message *message)
{
	struct monitor *monitor = data;
	bool is_packet = strcmp(message->topic, TOPIC_TRACKING_PACKET) == 0;
	if (g_str_has_prefix(message->topic, "tracking.") &&
	    message->sender != monitor->tracking_sender) {
		monitor->tracking_sender = message->sender;
		actor_send(monitor->actor, COMMAND_TRACKING_WATCH, NULL, on_watching, NULL);
	}
	if (is_packet && monitor->shows_input)
		(monitor->json ? print_json : print_packet)(monitor, message);
	else if (!is_packet && monitor->shows_bus)
		show_bus(monitor, message);
	if (fflush(stdout) != 0)
		actor_quit(monitor->actor, EXIT_FAILURE);
}

static gboolean on_time_up(void *actor)
{
	actor_quit(actor, EXIT_SUCCESS);
	return G_SOURCE_REMOVE;
}

static int watch(struct monitor *monitor, const struct settings *settings, double seconds)
{
	static const struct actor_handler handlers[] = {
		{"tracking.", on_message},
		{"scene.", on_message},
		{"loader.", on_message},
		{"launcher.", on_message},
	};
	static const struct actor_spec spec = {.name = "monitor", ACTOR_HANDLERS(handlers)};
	g_autofree char *text = settings_format(settings);
	g_setenv(SETTINGS_VARIABLE, text, true);
	tracking_frame_init(&monitor->frame);
	monitor->start_ns = clock_now_ns();
	monitor->actor = actor_create(&spec, monitor);
	g_timeout_add(TRACKING_WATCH_MS / 3, keep_watching, monitor);
	if (seconds > 0)
		g_timeout_add((guint)(seconds * 1000), on_time_up, monitor->actor);
	int status = actor_run(monitor->actor);
	actor_destroy(monitor->actor);
	tracking_frame_finish(&monitor->frame);
	return status;
}

static int run(const struct call *call)
{
	double seconds = 0;
	if (!cli_number(call, "seconds", 0.001, 86400, &seconds))
		return EXIT_WRONG_CALL;
	struct monitor monitor = {
		.json = cli_option(call, "json"),
		.repeats = cli_option(call, "all"),
		.shows_input = cli_option(call, "udp") || !cli_option(call, "bus"),
		.shows_bus = cli_option(call, "bus") || !cli_option(call, "udp"),
	};
	g_autoptr(GError) error = NULL;
	struct settings *settings = client_table_settings(&error);
	int status = settings ? watch(&monitor, settings, seconds) : cli_fail(error);
	settings_destroy(settings);
	return status;
}

static const struct option_spec options[] = {
	{"udp", NULL, "Only the packets that arrive"},
	{"bus", NULL, "Only what the bus carries"},
	{"all", NULL, "Also repeats, and the loader's and the launcher's messages"},
	{"seconds", "S", "End after this long"},
	{"json", NULL, "Print each message whole, as a line of JSON"},
	{NULL},
};

const struct command monitor_command = {
	.name = "monitor",
	.arguments = "",
	.summary = "Print the TUIO and OSC that arrive, and what the bus makes of them",
	.options = options,
	.run = run,
};
