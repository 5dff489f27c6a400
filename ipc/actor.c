#include "ipc/actor.h"

#include <errno.h>
#include <glib-unix.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "ipc/canary.h"
#include "ipc/clock.h"
#include "ipc/endpoint.h"
#include "ipc/inbox.h"
#include "ipc/log.h"
#include "ipc/paths.h"
#include "ipc/peer.h"
#include "ipc/topology.h"

enum {
	SOURCE_SIGTERM,
	SOURCE_SIGINT,
	SOURCE_HEARTBEAT,
	SOURCE_COUNT
};

struct actor {
	const struct actor_spec *spec;
	void *data;
	int64_t identity;
	struct settings *settings;
	GHashTable *peers; /* by host and service */
	nng_socket publisher;
	nng_socket replier;
	struct inbox *commands; /* NULL until it listens */
	bool listens_for_hosts[2]; /* by channel */
	GError *listening_error;
	struct canary *canary; /* NULL on a single host, which has no TLS */
	bool deadlocked;
	GBytes *last_heartbeat;
	int64_t last_heartbeat_ns;
	bool reports_steadily;
	atomic_bool has_new_subscriber; /* set on one of NNG's threads */
	guint sources[SOURCE_COUNT];
	bool quitting;
	int exit_status;
};

static void free_peer(void *peer)
{
	peer_destroy(peer);
}

static struct peer *peer_on(struct actor *actor, const char *host, const char *service)
{
	g_autofree char *key = g_strconcat(service, "@", host, NULL);
	struct peer *peer = g_hash_table_lookup(actor->peers, key);
	if (!peer) {
		peer = peer_create(actor->settings, host, service);
		g_hash_table_insert(actor->peers, g_steal_pointer(&key), peer);
	}
	return peer;
}

static struct peer *peer_for(struct actor *actor, const char *topic)
{
	g_autofree char *service = message_service(topic);
	g_autofree char *host = endpoint_host(actor->settings, service);
	return peer_on(actor, host, service);
}

/* The host's address may come up only after the table has, so this is tried until it works. */
static void listen_for_hosts(struct actor *actor)
{
	const nng_socket sockets[] = {
		[CHANNEL_PUBLISH] = actor->publisher, [CHANNEL_COMMAND] = actor->replier};
	bool had_failed = actor->listening_error != NULL;
	g_clear_error(&actor->listening_error);
	for (enum channel channel = CHANNEL_PUBLISH; channel <= CHANNEL_COMMAND; channel++) {
		if (!actor->listens_for_hosts[channel] && !actor->listening_error)
			actor->listens_for_hosts[channel] = endpoint_listen_for_hosts(
				sockets[channel], actor->settings, actor->spec->name, channel,
				&actor->listening_error);
	}
	if (actor->listening_error && !had_failed)
		log_warning("%s; trying again until it works", actor->listening_error->message);
}

static gboolean on_signal(void *data)
{
	struct actor *actor = data;
	if (actor->spec->on_stop)
		actor->spec->on_stop(actor->data);
	else
		actor_quit(actor, 0);
	return G_SOURCE_CONTINUE;
}

static void look_at_peer(void *key, void *peer, void *unused)
{
	peer_look(peer);
}

static gboolean on_heartbeat(void *data);

/* All services beat together, so that an idle processor is woken once for them all. */
static void await_heartbeat(struct actor *actor)
{
	int64_t since_ms = clock_now_ns() / NS_PER_MS % ACTOR_HEARTBEAT_MS;
	actor->sources[SOURCE_HEARTBEAT] = g_timeout_add_full(
		G_PRIORITY_HIGH, (guint)(ACTOR_HEARTBEAT_MS - since_ms), on_heartbeat, actor, NULL);
}

static gboolean on_heartbeat(void *data)
{
	struct actor *actor = data;
	await_heartbeat(actor);
	if (actor->canary && !actor->deadlocked && canary_is_dead(actor->canary)) {
		log_error("NNG has deadlocked; waiting to be replaced");
		actor->deadlocked = true;
	}
	g_hash_table_foreach(actor->peers, look_at_peer, NULL);
	actor_report(actor);
	if (actor->commands && topology_is_spread(actor->settings)) {
		g_autofree char *alive = g_strconcat(actor->spec->name, ALIVE_SUFFIX, NULL);
		listen_for_hosts(actor);
		actor_publish(actor, alive, NULL);
	}
	return G_SOURCE_REMOVE;
}

struct actor *actor_create(const struct actor_spec *spec, void *data)
{
	(void)signal(SIGPIPE, SIG_IGN);
	(void)signal(SIGXFSZ, SIG_IGN);
	struct actor *actor = g_new0(struct actor, 1);
	actor->spec = spec;
	actor->data = data;
	actor->identity = message_draw_identity();
	actor->settings = settings_parse(g_getenv(SETTINGS_VARIABLE));
	actor->peers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_peer);
	actor->sources[SOURCE_SIGTERM] = g_unix_signal_add(SIGTERM, on_signal, actor);
	actor->sources[SOURCE_SIGINT] = g_unix_signal_add(SIGINT, on_signal, actor);
	if (spec->report)
		await_heartbeat(actor);
	if (spec->report && topology_is_spread(actor->settings))
		actor->canary = canary_create(ACTOR_HEARTBEAT_MS);
	for (size_t i = 0; i < spec->handler_count; i++)
		actor_subscribe(actor, &spec->handlers[i], data);
	return actor;
}

void actor_destroy(struct actor *actor)
{
	g_clear_pointer(&actor->canary, canary_destroy);
	if (actor->commands) {
		nng_close(actor->publisher);
		inbox_destroy(actor->commands);
	}
	g_hash_table_unref(actor->peers);
	for (size_t i = 0; i < SOURCE_COUNT; i++) {
		if (actor->sources[i])
			g_source_remove(actor->sources[i]);
	}
	g_idle_remove_by_data(actor);
	g_clear_error(&actor->listening_error);
	g_bytes_unref(actor->last_heartbeat);
	settings_destroy(actor->settings);
	g_free(actor);
}

static void on_command(void *data, nng_msg *msg)
{
	struct actor *actor = data;
	struct message message;
	int result = inbox_decode(actor->commands, msg, &message);
	struct request *request = request_create(msg, &message, actor->replier, actor->identity);
	if (result < 0) {
		request_fail(request, "%s: %s speaks bus protocol version %d",
			     result == -EBADMSG ? "malformed command" : "another version",
			     actor->spec->name, BUS_VERSION);
		return;
	}
	for (size_t i = 0; i < actor->spec->command_count; i++) {
		if (strcmp(message.topic, actor->spec->commands[i].topic) == 0) {
			actor->spec->commands[i].handle(actor->data, request);
			return;
		}
	}
	request_fail(request, "%s has no command \"%s\"", actor->spec->name, message.topic);
}

static gboolean greet_subscribers(void *data)
{
	struct actor *actor = data;
	atomic_store(&actor->has_new_subscriber, false);
	actor->spec->on_subscriber(actor->data);
	return G_SOURCE_REMOVE;
}

/* Only from this moment does a subscriber receive anything, whatever its own side believes. */
static void on_pipe_added(nng_pipe pipe, nng_pipe_ev event, void *data)
{
	struct actor *actor = data;
	if (!atomic_exchange(&actor->has_new_subscriber, true))
		g_idle_add_full(G_PRIORITY_DEFAULT, greet_subscribers, actor, NULL);
}

bool actor_listen(struct actor *actor, GError **error)
{
	if (!paths_prepare_runtime(error))
		return false;
	actor->publisher = endpoint_open(CHANNEL_PUBLISH);
	actor->replier = endpoint_open(CHANNEL_COMMAND);
	actor->commands = inbox_create(actor->replier, topology_is_spread(actor->settings),
				       on_command, actor);
	if (actor->spec->on_subscriber)
		nng_pipe_notify(actor->publisher, NNG_PIPE_EV_ADD_POST, on_pipe_added, actor);
	const char *name = actor->spec->name;
	if (!endpoint_listen(actor->publisher, name, CHANNEL_PUBLISH, error) ||
	    !endpoint_listen(actor->replier, name, CHANNEL_COMMAND, error))
		return false;
	listen_for_hosts(actor);
	return true;
}

int actor_run(struct actor *actor)
{
	actor_report(actor);
	while (!actor->quitting)
		g_main_context_iteration(NULL, true);
	return actor->exit_status;
}

void actor_quit(struct actor *actor, int status)
{
	actor->quitting = true;
	actor->exit_status = status;
}

int actor_cannot_start(const GError *error)
{
	log_error("%s", error->message);
	return EXIT_CANNOT_START;
}

const struct settings *actor_settings(const struct actor *actor)
{
	return actor->settings;
}

void actor_subscribe(struct actor *actor, const struct actor_handler *handler, void *data)
{
	peer_subscribe(peer_for(actor, handler->topic), handler, data);
}

void actor_subscribe_to_leader(struct actor *actor, const struct actor_handler *handler, void *data)
{
	g_autofree char *service = message_service(handler->topic);
	g_autofree char *home = topology_home(actor->settings, service);
	peer_subscribe(peer_on(actor, home, service), handler, data);
}

void actor_publish(struct actor *actor, const char *topic, const struct pack *body)
{
	if (!actor->commands)
		return;
	/* A publisher drops for a slow subscriber and never waits, so it needs no NONBLOCK. */
	nng_msg *msg = message_encode(topic, actor->identity, body);
	if (nng_sendmsg(actor->publisher, msg, 0) != 0)
		nng_msg_free(msg);
}

void actor_send(struct actor *actor, const char *topic, const struct pack *body,
		void (*on_reply)(void *data, const struct message *reply), void *data)
{
	peer_send(peer_for(actor, topic), message_encode(topic, actor->identity, body), on_reply,
		  data);
}

static const char *network_problem(const struct actor *actor)
{
	GHashTableIter iterator;
	void *peer = NULL;
	g_hash_table_iter_init(&iterator, actor->peers);
	while (g_hash_table_iter_next(&iterator, NULL, &peer)) {
		if (peer_problem(peer))
			return peer_problem(peer);
	}
	return actor->listening_error ? actor->listening_error->message : NULL;
}

static void send_heartbeat(struct actor *actor, const struct pack *body)
{
	g_autoptr(GBytes) bytes = g_bytes_new(body->bytes->data, body->bytes->len);
	int64_t waited_ms = (clock_now_ns() - actor->last_heartbeat_ns) / NS_PER_MS;
	bool is_due = waited_ms > ACTOR_QUIET_HEARTBEAT_MS - ACTOR_HEARTBEAT_MS / 2;
	if (!is_due && !actor->reports_steadily && actor->last_heartbeat &&
	    g_bytes_equal(bytes, actor->last_heartbeat))
		return;
	actor_send(actor, COMMAND_LAUNCHER_HEARTBEAT, body, NULL, NULL);
	g_bytes_unref(actor->last_heartbeat);
	actor->last_heartbeat = g_steal_pointer(&bytes);
	actor->last_heartbeat_ns = clock_now_ns();
}

void actor_report_steadily(struct actor *actor)
{
	actor->reports_steadily = true;
}

void actor_report(struct actor *actor)
{
	static const char *const names[] = {
		[HEALTH_STARTING] = "starting",
		[HEALTH_RUNNING] = "running",
		[HEALTH_WAITING] = "waiting",
	};
	if (!actor->spec->report || actor->deadlocked)
		return;
	struct pack body;
	pack_init(&body);
	pack_int(&body, "pid", getpid());
	pack_map(&body, "status");
	enum health health = actor->spec->report(actor->data, &body);
	if (network_problem(actor))
		pack_text(&body, "problem", network_problem(actor));
	pack_end(&body);
	if (health != HEALTH_STUCK) {
		pack_text(&body, "state", names[health]);
		send_heartbeat(actor, &body);
	}
	pack_finish(&body);
}
