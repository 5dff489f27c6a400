/* tactus-launcher: starts, watches and stops the services. `tactus play` turns into it, holding
 * the run-time folder's lock. */
#include <glib-unix.h>
#include <string.h>

#include "ipc/actor.h"
#include "ipc/client.h"
#include "ipc/clock.h"
#include "ipc/log.h"
#include "ipc/topology.h"
#include "launcher/supervisor/notify.h"
#include "launcher/supervisor/runtime.h"
#include "launcher/supervisor/service.h"

#define WATCH_MS 100

struct launcher {
	struct actor *actor;
	GPtrArray *services;
	struct notifier *notifier;
	int64_t watched_ns;
	bool announced;
	bool stopping;
	int exit_status;
	guint review;
};

static struct service *service_at(const struct launcher *launcher, size_t index)
{
	return launcher->services->pdata[index];
}

static bool is_listed(const struct service *service)
{
	return service_is_wanted(service) || service_pid(service);
}

static void pack_services(const struct launcher *launcher, struct pack *pack)
{
	pack_array(pack, "services");
	for (size_t i = 0; i < launcher->services->len; i++) {
		if (is_listed(service_at(launcher, i)))
			service_pack(service_at(launcher, i), pack);
	}
	pack_end(pack);
}

static void publish_services(void *data)
{
	struct launcher *launcher = data;
	struct pack body;
	pack_init(&body);
	pack_services(launcher, &body);
	actor_publish(launcher->actor, TOPIC_LAUNCHER_SERVICES, &body);
	pack_finish(&body);
}

static bool is_needed(const struct launcher *launcher, const char *name)
{
	for (size_t i = 0; i < launcher->services->len; i++) {
		int64_t age_ns = 0;
		const msgpack_object *needs =
			unpack_field(service_status(service_at(launcher, i), &age_ns), "needs");
		for (size_t n = 0; n < unpack_count(needs); n++) {
			if (unpack_text_is(unpack_item(needs, n), NULL, name))
				return true;
		}
	}
	return false;
}

static void want_services(struct launcher *launcher)
{
	for (size_t i = 0; !launcher->stopping && i < launcher->services->len; i++) {
		const struct service_spec *spec = service_spec(service_at(launcher, i));
		const struct settings *settings = actor_settings(launcher->actor);
		bool enabled = topology_runs_here(settings, spec->name) &&
			       (!spec->switch_key || settings_switch(settings, spec->switch_key));
		service_want(service_at(launcher, i),
			     enabled && (!spec->on_demand || is_needed(launcher, spec->name)));
	}
}

/* One at a time, the last started first: input ends, then the sound, and the scene is saved last.
 */
static void stop_next(struct launcher *launcher)
{
	for (size_t i = launcher->services->len; i-- > 0;) {
		service_want(service_at(launcher, i), false);
		if (service_pid(service_at(launcher, i)))
			return;
	}
	actor_quit(launcher->actor, launcher->exit_status);
}

static bool all_run(const struct launcher *launcher)
{
	for (size_t i = 0; i < launcher->services->len; i++) {
		if (service_is_wanted(service_at(launcher, i)) &&
		    !service_is_running(service_at(launcher, i)))
			return false;
	}
	return !launcher->stopping;
}

static gboolean on_review(void *data)
{
	struct launcher *launcher = data;
	launcher->review = 0;
	publish_services(launcher);
	if (launcher->stopping)
		stop_next(launcher);
	if (!launcher->announced && all_run(launcher)) {
		launcher->announced = true;
		log_info("playing; stop with Ctrl-C or `tactus stop`");
	}
	return G_SOURCE_REMOVE;
}

static void on_service_changed(void *data)
{
	struct launcher *launcher = data;
	if (!launcher->review)
		launcher->review = g_idle_add_full(G_PRIORITY_DEFAULT, on_review, launcher, NULL);
}

static void end_table(void *data, int status)
{
	struct launcher *launcher = data;
	if (!launcher->stopping)
		launcher->exit_status = status;
	launcher->stopping = true;
	notifier_stop(launcher->notifier);
	on_service_changed(launcher);
}

static void on_stop(void *launcher)
{
	end_table(launcher, 0);
}

static gboolean on_hangup(void *launcher)
{
	on_stop(launcher);
	return G_SOURCE_CONTINUE;
}

static gboolean on_watch(void *data)
{
	struct launcher *launcher = data;
	int64_t late_ns = clock_now_ns() - launcher->watched_ns - WATCH_MS * NS_PER_MS;
	launcher->watched_ns = clock_now_ns();
	for (size_t i = 0; i < launcher->services->len; i++)
		service_watch(service_at(launcher, i), MAX(late_ns, 0));
	return G_SOURCE_CONTINUE;
}

static void on_heartbeat(void *data, struct request *request)
{
	struct launcher *launcher = data;
	for (size_t i = 0; i < launcher->services->len; i++) {
		GPid pid = service_pid(service_at(launcher, i));
		if (pid && pid == unpack_int(request_body(request), "pid", 0))
			service_heartbeat(service_at(launcher, i), request_body(request));
	}
	want_services(launcher);
	request_reply(request, NULL);
}

static void on_status(void *data, struct request *request)
{
	struct launcher *launcher = data;
	bool healthy = all_run(launcher);
	struct pack body;
	pack_init(&body);
	pack_services(launcher, &body);
	for (size_t i = 0; i < launcher->services->len; i++) {
		int64_t age_ns = 0;
		const msgpack_object *status = service_status(service_at(launcher, i), &age_ns);
		if (!status || status->type != MSGPACK_OBJECT_MAP ||
		    !is_listed(service_at(launcher, i)))
			continue;
		healthy &= !unpack_field(status, "problem");
		pack_map(&body, service_spec(service_at(launcher, i))->name);
		for (size_t k = 0; k < status->via.map.size; k++) {
			g_autofree char *key = unpack_text(&status->via.map.ptr[k].key, NULL);
			pack_object(&body, key, &status->via.map.ptr[k].val);
		}
		pack_number(&body, "age_seconds", (double)age_ns / 1e9);
		pack_end(&body);
	}
	pack_bool(&body, "healthy", healthy);
	request_reply(request, &body);
	pack_finish(&body);
}

static void on_restart(void *data, struct request *request)
{
	struct launcher *launcher = data;
	g_autofree char *name = unpack_text(request_body(request), "service");
	g_autoptr(GString) known = g_string_new(NULL);
	for (size_t i = 0; i < launcher->services->len; i++) {
		struct service *service = service_at(launcher, i);
		if (!service_is_wanted(service))
			continue;
		if (strcmp(name, service_spec(service)->name) == 0) {
			service_restart(service);
			request_reply(request, NULL);
			return;
		}
		g_string_append_printf(known, " %s", service_spec(service)->name);
	}
	request_fail(request, "no service \"%s\" is running; there are:%s", name, known->str);
}

static void on_stop_command(void *launcher, struct request *request)
{
	request_reply(request, NULL);
	on_stop(launcher);
}

static const struct actor_command commands[] = {
	{COMMAND_LAUNCHER_HEARTBEAT, on_heartbeat},
	{COMMAND_LAUNCHER_STATUS, on_status},
	{COMMAND_LAUNCHER_RESTART, on_restart},
	{COMMAND_LAUNCHER_STOP, on_stop_command},
};

static const struct actor_spec spec = {
	.name = "launcher",
	ACTOR_COMMANDS(commands),
	.on_subscriber = publish_services,
	.on_stop = on_stop,
};

static const struct service_events service_events = {on_service_changed, end_table};

static void free_service(void *service)
{
	service_destroy(service);
}

static void create_services(struct launcher *launcher)
{
	for (size_t i = 0; i < roster_size; i++) {
		g_ptr_array_add(launcher->services,
				service_create(&roster[i], &service_events, launcher));
		for (size_t k = 0; k < i; k++) {
			if (g_strcmp0(roster[i].stands_by_for, roster[k].name) == 0)
				service_set_standby(service_at(launcher, k),
						    service_at(launcher, i));
		}
	}
}

int main(void)
{
	g_set_prgname("tactus");
	g_autoptr(GError) error = NULL;
	/* The lock is already this process's if `tactus play` took it. */
	if (client_lock_table(&error) < 0) {
		log_error("%s", error->message);
		return 1;
	}
	struct launcher launcher = {.services = g_ptr_array_new_with_free_func(free_service),
				    .watched_ns = clock_now_ns()};
	launcher.actor = actor_create(&spec, &launcher);
	int status = 1;
	if (runtime_open(actor_settings(launcher.actor), &error) &&
	    actor_listen(launcher.actor, &error)) {
		create_services(&launcher);
		g_timeout_add(WATCH_MS, on_watch, &launcher);
		g_unix_signal_add(SIGHUP, on_hangup, &launcher);
		want_services(&launcher);
		launcher.notifier = notifier_create(launcher.services);
		status = actor_run(launcher.actor);
	} else {
		log_error("%s", error->message);
	}
	notifier_destroy(launcher.notifier);
	actor_destroy(launcher.actor);
	g_ptr_array_unref(launcher.services);
	runtime_close();
	return status;
}
