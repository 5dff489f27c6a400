#include "tracking/service.h"

#include <glib-unix.h>
#include <unistd.h>

#include "ipc/control_codec.h"
#include "ipc/log.h"
#include "tracking/allow.h"
#include "tracking/memory_file.h"
#include "tracking/report.h"

/* Heartbeats and the other port get their turn even under a flood. */
#define TURN_NS (5 * NS_PER_MS)
/* Nothing marks a bundle as the first part of a frame, but only a full one can be. */
#define FULL_BUNDLE_BYTES 1000
#define HOLD_NS (2 * NS_PER_MS)

static void save(struct tracking_service *service)
{
	memory_file_save(service->memory_fd, &service->surface);
	service->surface.owners_changed = false;
	service->unsaved = false;
}

/* An arrival is saved before it is told, so the scene never has an object that a restart forgets.
 */
void service_publish_frame(struct tracking_service *service)
{
	if (service->surface.changed) {
		service->unsaved = true;
		service->reminder = (struct reminder){0};
	}
	if (service->surface.changed && service->surface.owners_changed)
		save(service);
	surface_take_frame(&service->surface, &service->frame);
	struct pack body;
	pack_init(&body);
	tracking_frame_pack(&body, &service->frame);
	actor_publish(service->actor, TOPIC_TRACKING_FRAME, &body);
	pack_finish(&body);
}

void service_refresh(struct tracking_service *service)
{
	/* Fingers that are not repeated are taken to have gone with this process. */
	bool repeats = reminder_is_due(&service->reminder) || service->frame.fingers->len > 0;
	if (service->surface.changed ? clock_now_ns() >= service->hold_until_ns : repeats)
		service_publish_frame(service);
	if (service->unsaved || service->surface.owners_changed)
		save(service);
}

static void on_boundary(void *service)
{
	service_publish_frame(service);
}

static void on_control(void *data, const struct control *control)
{
	struct tracking_service *service = data;
	bool is_edit = control_spec(control->verb)->route == ROUTE_SCENE;
	struct pack body;
	pack_init(&body);
	control_pack(&body, control);
	actor_publish(service->actor, is_edit ? TOPIC_TRACKING_EDIT : TOPIC_TRACKING_EVENT, &body);
	pack_finish(&body);
}

static gboolean on_timer(void *data);

/* Publishes what has changed or fallen due, and sets the timer for what has not. */
static void settle(struct tracking_service *service)
{
	int64_t now_ns = clock_now_ns();
	int64_t next_ns = service->hold_until_ns;
	if (now_ns >= service->hold_until_ns) {
		next_ns = surface_expire(&service->surface, now_ns);
		if (service->surface.changed)
			service_publish_frame(service);
	}
	g_clear_handle_id(&service->timer, g_source_remove);
	if (next_ns != NEVER)
		service->timer = g_timeout_add(
			(guint)((next_ns - now_ns + NS_PER_MS - 1) / NS_PER_MS), on_timer, service);
}

static void take_datagram(struct tracking_service *service, const struct port *port)
{
	const struct datagram *datagram = &service->datagram;
	g_autoptr(GError) error = NULL;
	int64_t now_ns = clock_now_ns();
	int64_t frames = service->intake.frames;
	int64_t late_frames = service->intake.late_frames;
	const char *fate = "taken";
	service->packets++;
	if (!allow_admits(service->allowed, &datagram->host)) {
		service->refused++;
		fate = "refused";
		log_warning("refused a packet from %s, which tracking.allow does not list",
			    datagram->sender);
	} else if (!intake_packet(&service->intake, datagram->bytes, datagram->size,
				  datagram->sender, now_ns, &error)) {
		service->malformed++;
		fate = "malformed";
		g_autofree char *cause = g_strescape(error->message, "\"");
		log_warning("dropped a packet from %s: %s", datagram->sender, cause);
	} else if (service->intake.late_frames != late_frames) {
		fate = "late";
	} else if (service->intake.frames != frames) {
		service->hold_until_ns = datagram->size >= FULL_BUNDLE_BYTES ? now_ns + HOLD_NS : 0;
	}
	if (now_ns < service->watched_until_ns)
		report_packet(service, port, fate, error);
}

static void drain(struct port *port)
{
	int64_t end_ns = clock_now_ns() + TURN_NS;
	while (port->fd >= 0 && udp_receive(port->fd, &port->service->datagram)) {
		take_datagram(port->service, port);
		if (clock_now_ns() >= end_ns)
			break;
	}
}

static gboolean on_readable(int fd, GIOCondition condition, void *data)
{
	struct port *port = data;
	drain(port);
	settle(port->service);
	return G_SOURCE_CONTINUE;
}

/* If this process was held up, a marker's return may be waiting unread as its grace time ends. */
static void catch_up(struct tracking_service *service)
{
	for (int i = 0; i < PORT_COUNT; i++)
		drain(&service->ports[i]);
	settle(service);
}

static gboolean on_timer(void *data)
{
	struct tracking_service *service = data;
	service->timer = 0;
	catch_up(service);
	return G_SOURCE_REMOVE;
}

void service_start_reading(struct tracking_service *service)
{
	for (struct port *port = service->ports; port < service->ports + PORT_COUNT; port++) {
		if (port->fd >= 0 && !port->source)
			port->source = g_unix_fd_add(port->fd, G_IO_IN, on_readable, port);
	}
	catch_up(service);
}

/* Both ports take everything, so they may be the same one. */
static bool open_ports(struct tracking_service *service, GError **error)
{
	static const char *const keys[PORT_COUNT] = {"tracking.tuio_port", "tracking.osc_port"};
	static const char *const flags[PORT_COUNT] = {"--tuio-port", "--osc-port"};
	const struct settings *settings = actor_settings(service->actor);
	for (int i = 0; i < PORT_COUNT; i++) {
		struct port *port = &service->ports[i];
		port->number = settings_int(settings, keys[i]);
		if (i > 0 && port->number == service->ports[0].number)
			continue;
		port->fd = udp_open(settings_text(settings, "tracking.listen"), port->number,
				    flags[i], error);
		if (port->fd < 0)
			return false;
	}
	return true;
}

bool service_open(struct tracking_service *service, GError **error)
{
	const struct settings *settings = actor_settings(service->actor);
	g_autoptr(GArray) allowed = allow_read(settings, error);
	if (!allowed || !surface_init(&service->surface, settings, clock_now_ns(), error))
		return false;
	service->allowed = g_steal_pointer(&allowed);
	intake_init(&service->intake, &service->surface,
		    (struct intake_output){on_control, on_boundary, service});
	tracking_frame_init(&service->frame);
	for (int i = 0; i < PORT_COUNT; i++)
		service->ports[i] = (struct port){.service = service, .fd = -1};
	service->memory_fd = memory_file_open(&service->surface);
	return open_ports(service, error);
}

void service_close(struct tracking_service *service)
{
	if (!service->allowed)
		return;
	if (service->unsaved || service->surface.owners_changed)
		save(service);
	if (service->memory_fd >= 0)
		close(service->memory_fd);
	for (struct port *port = service->ports; port < service->ports + PORT_COUNT; port++) {
		g_clear_handle_id(&port->source, g_source_remove);
		if (port->fd >= 0)
			close(port->fd);
	}
	g_clear_handle_id(&service->timer, g_source_remove);
	tracking_frame_finish(&service->frame);
	intake_finish(&service->intake);
	surface_finish(&service->surface);
	g_array_unref(service->allowed);
}
