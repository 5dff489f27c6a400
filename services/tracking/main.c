/* tactus-tracking: turns UDP (TUIO, OSC) into bus messages. */
#include "tracking/report.h"
#include "tracking/service.h"

/* What is published before a subscriber has connected is lost. Each redials within 100 ms, so this
 * long after the first, the others are there too. Until then datagrams wait in the kernel. */
#define SUBSCRIBERS_MS 200
/* Without any subscriber, reading starts all the same, so that no backlog of old notes builds up.
 */
#define ALONE_MS 1000

static gboolean on_subscribers_connected(void *data)
{
	struct tracking_service *service = data;
	service_start_reading(service);
	service->health = HEALTH_RUNNING;
	actor_report(service->actor);
	return G_SOURCE_REMOVE;
}

static gboolean on_alone(void *data)
{
	struct tracking_service *service = data;
	if (!service->has_subscriber) {
		service_start_reading(service);
		service->health = HEALTH_WAITING;
	}
	return G_SOURCE_REMOVE;
}

static void on_subscriber(void *data)
{
	struct tracking_service *service = data;
	if (!service->has_subscriber)
		g_timeout_add(SUBSCRIBERS_MS, on_subscribers_connected, service);
	service->has_subscriber = true;
	service_publish_frame(service);
}

static void on_watch(void *data, struct request *request)
{
	struct tracking_service *service = data;
	service->watched_until_ns = clock_now_ns() + TRACKING_WATCH_MS * NS_PER_MS;
	request_reply(request, NULL);
}

static enum health report(void *data, struct pack *status)
{
	struct tracking_service *service = data;
	service_refresh(service);
	report_status(service, status);
	return service->health;
}

static const struct actor_command commands[] = {
	{COMMAND_TRACKING_WATCH, on_watch},
};

static const struct actor_spec spec = {
	.name = "tracking",
	ACTOR_COMMANDS(commands),
	.on_subscriber = on_subscriber,
	.report = report,
};

int main(void)
{
	g_autoptr(GError) error = NULL;
	g_autofree struct tracking_service *service = g_new0(struct tracking_service, 1);
	service->actor = actor_create(&spec, service);
	bool ready = service_open(service, &error) && actor_listen(service->actor, &error);
	g_timeout_add(ALONE_MS, on_alone, service);
	int status = ready ? actor_run(service->actor) : actor_cannot_start(error);
	service_close(service);
	actor_destroy(service->actor);
	return status;
}
