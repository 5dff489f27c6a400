#include "tracking/report.h"

#include <string.h>

static void pack_escaped(struct pack *pack, const char *key, const char *text)
{
	g_autofree char *escaped = g_strescape(text, "\"");
	pack_text(pack, key, escaped);
}

static void pack_sources(struct pack *status, const GPtrArray *sources)
{
	int64_t now_ns = clock_now_ns();
	pack_array(status, "trackers");
	for (size_t i = 0; i < sources->len; i++) {
		const struct source *source = sources->pdata[i];
		pack_map(status, NULL);
		pack_escaped(status, "name", source->name ? source->name : "");
		pack_text(status, "address", source->address);
		if (source->heard_ns)
			pack_number(status, "silent_seconds",
				    (double)(now_ns - source->heard_ns) / NS_PER_SECOND);
		pack_end(status);
	}
	pack_end(status);
}

void report_status(const struct tracking_service *service, struct pack *status)
{
	int64_t lost = 0;
	int64_t objects = 0;
	for (int i = 0; i < PORT_COUNT; i++)
		lost += service->ports[i].fd >= 0 ? udp_lost(service->ports[i].fd) : 0;
	for (size_t i = 0; i < service->frame.objects->len; i++)
		objects += g_array_index(service->frame.objects, struct tracked_object, i).present;
	pack_int(status, "tuio_port", service->ports[0].number);
	pack_int(status, "osc_port", service->ports[1].number);
	pack_int(status, "packets", service->packets);
	pack_int(status, "malformed", service->malformed);
	pack_int(status, "refused", service->refused);
	pack_int(status, "lost", lost);
	pack_int(status, "frames", service->intake.frames);
	pack_int(status, "late", service->intake.late_frames);
	pack_int(status, "controls", service->intake.controls);
	pack_int(status, "ignored", service->intake.ignored_messages);
	pack_int(status, "overflows", service->surface.overflows);
	pack_int(status, "objects", objects);
	pack_int(status, "fingers", service->frame.fingers->len);
	pack_sources(status, service->surface.sources);
}

static void pack_messages(struct pack *body, const struct datagram *datagram)
{
	g_autoptr(GArray) messages = osc_parse(datagram->bytes, datagram->size, NULL);
	pack_array(body, "messages");
	for (size_t i = 0; messages && i < messages->len; i++) {
		g_autofree char *line = osc_format(&g_array_index(messages, struct osc_message, i));
		pack_text(body, NULL, line);
	}
	pack_end(body);
}

/* What a refused sender says is never parsed, even to show it. */
void report_packet(struct tracking_service *service, const struct port *port, const char *fate,
		   const GError *error)
{
	struct pack body;
	pack_init(&body);
	pack_text(&body, "from", service->datagram.sender);
	pack_int(&body, "port", port->number);
	pack_int(&body, "bytes", (int64_t)service->datagram.size);
	pack_text(&body, "fate", fate);
	if (error)
		pack_escaped(&body, "cause", error->message);
	if (strcmp(fate, "refused") != 0)
		pack_messages(&body, &service->datagram);
	actor_publish(service->actor, TOPIC_TRACKING_PACKET, &body);
	pack_finish(&body);
}
