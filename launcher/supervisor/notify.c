#include "launcher/supervisor/notify.h"

#include <string.h>
#include <systemd/sd-daemon.h>

#define REVIEW_MS 100
#define FEEDS_PER_TIMEOUT 4

struct notifier {
	const GPtrArray *services;
	guint review;
	guint feed;
	bool ready;
	char *status; /* as last sent */
};

/* Starting again would not bring a missing sound card, and an optional service that has failed is
 * no reason to stop the sound. */
static bool is_settled(const struct service *service)
{
	return !service_is_wanted(service) || service_is_running(service) ||
	       strcmp(service_state(service), "waiting") == 0 ||
	       (service_spec(service)->optional && service_restarts(service) > 0);
}

static void describe_trouble(GString *status, const struct service *service)
{
	int64_t age_ns = 0;
	g_autofree char *problem = unpack_text(service_status(service, &age_ns), "problem");
	if (service_is_wanted(service) && (problem[0] || !service_is_running(service)))
		g_string_append_printf(status, "%s%s: %s", status->len ? "; " : "",
				       service_spec(service)->name,
				       problem[0] ? problem : service_state(service));
}

/* One line of UTF-8: a problem may quote a file's name, and a second line would be a command. */
static char *describe(const GPtrArray *services)
{
	g_autoptr(GString) status = g_string_new(NULL);
	for (size_t i = 0; i < services->len; i++)
		describe_trouble(status, services->pdata[i]);
	return g_strdelimit(g_utf8_make_valid(status->len ? status->str : "playing", -1), "\r\n",
			    ' ');
}

static gboolean on_review(void *data)
{
	struct notifier *notifier = data;
	g_autofree char *status = describe(notifier->services);
	if (g_strcmp0(status, notifier->status) != 0 &&
	    sd_notifyf(false, "STATUS=%s", status) > 0) {
		g_free(notifier->status);
		notifier->status = g_steal_pointer(&status);
	}
	bool settled = true;
	for (size_t i = 0; i < notifier->services->len; i++)
		settled &= is_settled(notifier->services->pdata[i]);
	if (settled && !notifier->ready)
		notifier->ready = sd_notify(false, "READY=1") > 0;
	return G_SOURCE_CONTINUE;
}

static gboolean on_feed(void *unused)
{
	sd_notify(false, "WATCHDOG=1");
	return G_SOURCE_CONTINUE;
}

struct notifier *notifier_create(const GPtrArray *services)
{
	if (!g_getenv("NOTIFY_SOCKET"))
		return NULL;
	struct notifier *notifier = g_new0(struct notifier, 1);
	notifier->services = services;
	notifier->review = g_timeout_add(REVIEW_MS, on_review, notifier);
	uint64_t timeout_us = 0;
	if (sd_watchdog_enabled(false, &timeout_us) > 0) {
		uint64_t feed_ms = timeout_us / 1000 / FEEDS_PER_TIMEOUT;
		notifier->feed = g_timeout_add((guint)CLAMP(feed_ms, 1, G_MAXINT), on_feed, NULL);
	}
	return notifier;
}

void notifier_stop(struct notifier *notifier)
{
	if (!notifier || !notifier->review)
		return;
	g_clear_handle_id(&notifier->review, g_source_remove);
	sd_notify(false, "STOPPING=1\nSTATUS=stopping");
}

void notifier_destroy(struct notifier *notifier)
{
	if (!notifier)
		return;
	g_clear_handle_id(&notifier->review, g_source_remove);
	g_clear_handle_id(&notifier->feed, g_source_remove);
	g_free(notifier->status);
	g_free(notifier);
}
