/* tactus-tracking: turns UDP (TUIO, OSC) into bus messages. */
#include "tracking/report.h"
#include "tracking/service.h"

/* What is published before a subscriber has connected is lost, and each redials within 100 ms. */
#define SUBSCRIBERS_MS 250

static gboolean on_subscribers_connected(void *data)
{
	struct tracking_service *service = data;
	service_start_reading(service);
	actor_report(service->actor);
	return G_SOURCE_REMOVE;
}

static void on_subscriber(void *service)
{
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
	return service->reading ? HEALTH_RUNNING : HEALTH_STARTING;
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
	g_timeout_add(SUBSCRIBERS_MS, on_subscribers_connected, service);
	int status = ready ? actor_run(service->actor) : actor_cannot_start(error);
	service_close(service);
	actor_destroy(service->actor);
	return status;
}
