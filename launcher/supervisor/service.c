#include "launcher/supervisor/service.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "ipc/actor.h"
#include "ipc/child.h"
#include "ipc/clock.h"
#include "ipc/log.h"

/* A first heartbeat may take this long: a cold disk, a huge patch, a first scan of the fonts. */
#define STARTUP_PATIENCE_NS (15 * NS_PER_SECOND)
#define STOP_PATIENCE_NS (2 * NS_PER_SECOND)

/* After this many short lives in a row, each further one doubles the pause before the next. */
#define SHORT_LIFE_NS (2 * NS_PER_SECOND)
#define FREE_SHORT_LIVES 3
#define FIRST_PAUSE_MS 50U
#define LONGEST_PAUSE_MS 5000U
#define TAKEOVER_MS 100
#define STANDBY_FRESH_NS (NS_PER_MS * (ACTOR_QUIET_HEARTBEAT_MS + 2 * ACTOR_HEARTBEAT_MS))

/* A process, which may pass from one service to another. */
struct life {
	struct service *service;
};

struct service {
	const struct service_spec *spec;
	const struct service_events *events;
	void *data;
	bool wanted;
	GPid pid; /* 0 while there is no process */
	struct life *life;
	struct service *standby;
	bool ending; /* it has been asked to, or killed */
	bool restart_asked;
	bool has_run;
	int restarts;
	int short_lives;
	int64_t started_ns;
	int64_t deadline_ns;
	guint pause;
	char *state; /* as its last heartbeat gave it */
	int64_t heartbeat_ns;
	GByteArray *status_bytes;
	msgpack_unpacked status;
};

static void start(struct service *service);

struct service *service_create(const struct service_spec *spec, const struct service_events *events,
			       void *data)
{
	struct service *service = g_new0(struct service, 1);
	*service = (struct service){.spec = spec, .events = events, .data = data};
	return service;
}

void service_destroy(struct service *service)
{
	g_clear_handle_id(&service->pause, g_source_remove);
	msgpack_unpacked_destroy(&service->status);
	g_clear_pointer(&service->status_bytes, g_byte_array_unref);
	g_free(service->state);
	g_free(service);
}

void service_set_standby(struct service *service, struct service *standby)
{
	service->standby = standby;
}

const struct service_spec *service_spec(const struct service *service)
{
	return service->spec;
}

GPid service_pid(const struct service *service)
{
	return service->pid;
}

static gboolean on_pause_ended(void *data)
{
	struct service *service = data;
	service->pause = 0;
	service->restarts++;
	start(service);
	return G_SOURCE_REMOVE;
}

/* Counts the life that has just ended, and returns the pause before the next. */
static guint back_off(struct service *service)
{
	bool was_short = clock_now_ns() - service->started_ns < SHORT_LIFE_NS;
	service->short_lives = was_short ? MIN(service->short_lives + 1, 16) : 0;
	int doublings = service->short_lives - FREE_SHORT_LIVES - 1;
	return doublings < 0 ? 0 : MIN(FIRST_PAUSE_MS << doublings, LONGEST_PAUSE_MS);
}

static void recover(struct service *service, const char *why)
{
	guint pause_ms = back_off(service);
	service->pause = g_timeout_add(pause_ms, on_pause_ended, service);
	if (pause_ms)
		log_warning("%s %s; it keeps failing, so the next try is in %u ms",
			    service->spec->name, why, pause_ms);
	else
		log_warning("%s %s; restarting it", service->spec->name, why);
}

static void begin_life(struct service *service, GPid pid, struct life *life, int64_t patience_ns)
{
	life->service = service;
	service->pid = pid;
	service->life = life;
	service->started_ns = clock_now_ns();
	service->deadline_ns = service->started_ns + patience_ns;
	service->ending = service->restart_asked = false;
}

static void end_life(struct service *service)
{
	service->pid = 0;
	service->life = NULL;
	g_clear_pointer(&service->state, g_free);
}

/* A standby that has sent a heartbeat is known to be handling the signal. One that has
 * since fallen silent is passed over: a new process is quicker than finding it out. */
static bool has_ready_standby(const struct service *service)
{
	const struct service *standby = service->standby;
	return standby && standby->state && !standby->ending &&
	       clock_now_ns() - standby->heartbeat_ns < STANDBY_FRESH_NS;
}

/* The next standby waits a moment, so that starting it does not slow the takeover. */
static void promote_standby(struct service *service, const char *how)
{
	struct service *standby = service->standby;
	kill(standby->pid, TAKE_OVER_SIGNAL);
	kill(standby->pid, SIGCONT);
	guint pause_ms = back_off(service);
	if (!service->restart_asked)
		log_warning("%s %s; the standby takes over", service->spec->name, how);
	begin_life(service, standby->pid, standby->life, service->spec->patience_ms * NS_PER_MS);
	service->restarts++;
	end_life(standby);
	standby->pause = g_timeout_add(MAX(pause_ms, TAKEOVER_MS), on_pause_ended, standby);
}

static void on_ended(GPid pid, int wait_status, void *life)
{
	struct service *service = ((struct life *)life)->service;
	int status = WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : -1;
	bool is_fatal =
		status == EXIT_CANNOT_START && !service->has_run && !service->spec->optional;
	g_autofree char *how = child_describe_end(wait_status);
	end_life(service);
	service->events->changed(service->data);
	if (!service->wanted)
		return;
	if (!service->restart_asked && (status == EXIT_QUIT_TABLE || is_fatal))
		service->events->ends_table(service->data, is_fatal);
	else if (has_ready_standby(service))
		promote_standby(service, how);
	else if (service->restart_asked)
		on_pause_ended(service);
	else
		recover(service, how);
}

static void start(struct service *service)
{
	g_autoptr(GError) error = NULL;
	const char *principal = service->spec->stands_by_for;
	g_autofree char *program =
		g_strconcat("tactus-", principal ? principal : service->spec->name, NULL);
	GPid pid = 0;
	if (child_spawn(program, principal ? STANDBY_ARGUMENT : NULL, -1, &pid, &error)) {
		begin_life(service, pid, g_new(struct life, 1), STARTUP_PATIENCE_NS);
		g_child_watch_add_full(G_PRIORITY_HIGH, pid, on_ended, service->life, g_free);
	} else {
		g_autofree char *why = g_strdup_printf("could not start (%s)", error->message);
		service->started_ns = clock_now_ns();
		recover(service, why);
	}
	service->events->changed(service->data);
}

static void ask_to_end(struct service *service)
{
	if (!service->pid || service->ending)
		return;
	service->ending = true;
	service->deadline_ns = clock_now_ns() + STOP_PATIENCE_NS;
	kill(service->pid, SIGTERM);
	kill(service->pid, SIGCONT);
}

void service_want(struct service *service, bool wanted)
{
	if (wanted == service->wanted)
		return;
	service->wanted = wanted;
	g_clear_handle_id(&service->pause, g_source_remove);
	if (!wanted)
		ask_to_end(service);
	else if (service->pid)
		service->restart_asked = true;
	else
		start(service);
}

bool service_is_wanted(const struct service *service)
{
	return service->wanted;
}

void service_restart(struct service *service)
{
	service->short_lives = 0;
	service->restart_asked = true;
	ask_to_end(service);
	if (service->pause) {
		g_source_remove(service->pause);
		on_pause_ended(service);
	}
}

static void keep_status(struct service *service, const msgpack_object *status)
{
	struct pack copy;
	pack_init(&copy);
	pack_object(&copy, "status", status);
	msgpack_unpacked_destroy(&service->status);
	g_clear_pointer(&service->status_bytes, g_byte_array_unref);
	service->status_bytes = copy.bytes;
	unpack_parse(&service->status, copy.bytes->data, copy.bytes->len);
	service->heartbeat_ns = clock_now_ns();
}

void service_heartbeat(struct service *service, const msgpack_object *body)
{
	const msgpack_object *status = unpack_field(body, "status");
	bool from_before_takeover =
		!service->spec->stands_by_for && unpack_bool(status, "standing_by", false);
	if (service->ending || !status || from_before_takeover)
		return;
	bool changed = !service->state || !unpack_text_is(body, "state", service->state);
	unpack_text_into(body, "state", &service->state);
	keep_status(service, status);
	service->has_run = true;
	service->deadline_ns = clock_now_ns() + service->spec->patience_ms * NS_PER_MS;
	if (changed)
		service->events->changed(service->data);
}

void service_watch(struct service *service, int64_t excused_ns)
{
	if (!service->pid || service->deadline_ns == INT64_MAX)
		return;
	service->deadline_ns += excused_ns;
	if (clock_now_ns() < service->deadline_ns)
		return;
	log_warning("%s %s; killing it", service->spec->name,
		    service->ending ? "does not end" : "has stopped answering");
	service->ending = true;
	service->deadline_ns = INT64_MAX;
	kill(service->pid, SIGKILL);
}

const char *service_state(const struct service *service)
{
	if (!service->wanted)
		return service->pid ? "stopping" : "stopped";
	if (!service->pid || service->ending)
		return "restarting";
	return service->state ? service->state : "starting";
}

int service_restarts(const struct service *service)
{
	return service->restarts;
}

bool service_is_running(const struct service *service)
{
	return strcmp(service_state(service), "running") == 0;
}

const msgpack_object *service_status(const struct service *service, int64_t *age_ns)
{
	*age_ns = clock_now_ns() - service->heartbeat_ns;
	return service->status_bytes ? unpack_field(&service->status.data, "status") : NULL;
}

void service_pack(const struct service *service, struct pack *pack)
{
	pack_map(pack, NULL);
	pack_text(pack, "name", service->spec->name);
	pack_int(pack, "pid", service->pid);
	pack_text(pack, "state", service_state(service));
	pack_int(pack, "restarts", service->restarts);
	pack_end(pack);
}
