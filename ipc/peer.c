/* TCP notices a broken network late, and after a long break it retries ever more rarely. So a peer
 * on another host that falls silent is simply dialled afresh, again and again, until it is heard.
 */
#include "ipc/peer.h"

#include <errno.h>
#include <nng/protocol/pubsub0/sub.h>
#include <stdatomic.h>
#include <string.h>

#include "ipc/endpoint.h"
#include "ipc/inbox.h"
#include "ipc/log.h"
#include "ipc/topology.h"

/* A reply that this many later requests have overtaken is taken for lost. */
#define AWAITED_REPLIES 64
#define REQUEST_ID_MASK 0x7fffffffU

#define LOOKS_UNTIL_DORMANT 5

#define TICK_MS 250
#define LEAST_PATIENCE_TICKS 3
#define MOST_PATIENCE_TICKS 96
#define TICKS_UNTIL_PROBLEM 8

struct subscription {
	struct actor_handler handler;
	void *data;
};

struct awaited {
	uint32_t id;
	void (*on_reply)(void *data, const struct message *reply);
	void *data;
};

struct line {
	nng_socket socket;
	nng_dialer dialer;
	struct inbox *inbox; /* NULL until it is used */
	int absent_looks; /* from LOOKS_UNTIL_DORMANT on, it has no dialer */
};

struct peer {
	const struct settings *settings;
	char *host;
	char *service;
	struct line lines[2]; /* by channel */
	GArray *subscriptions;
	uint32_t last_id;
	struct awaited awaited[AWAITED_REPLIES];

	/* For a peer on another host. */
	guint timer;
	int64_t silent_ticks;
	int ticks_on_line; /* of silence since it was dialled */
	int patience_ticks;
	atomic_bool connected; /* since it was last heard or dialled; set on one of NNG's threads */
	char *problem;
};

static void dial(struct peer *peer, enum channel channel)
{
	g_autoptr(GError) error = NULL;
	struct line *line = &peer->lines[channel];
	if (!endpoint_dial(line->socket, peer->settings, peer->host, peer->service, channel,
			   &line->dialer, &error))
		log_error("%s", error->message);
}

static void set_problem(struct peer *peer, const char *what)
{
	g_autofree char *problem =
		what ? g_strdup_printf("%s on the host \"%s\" %s", peer->service, peer->host, what)
		     : NULL;
	if (g_strcmp0(problem, peer->problem) == 0 ||
	    !topology_is_named(peer->settings, peer->service))
		return;
	if (problem)
		log_warning("%s", problem);
	else
		log_info("%s on the host \"%s\" is back", peer->service, peer->host);
	g_free(peer->problem);
	peer->problem = g_steal_pointer(&problem);
}

static void note_heard(struct peer *peer, int decoded)
{
	peer->silent_ticks = peer->ticks_on_line = 0;
	peer->patience_ticks = LEAST_PATIENCE_TICKS;
	atomic_store(&peer->connected, false);
	if (decoded == -EPROTONOSUPPORT)
		set_problem(peer, "speaks another version of the bus protocol; install the same "
				  "release on every host");
	else if (decoded == 0 && peer->problem)
		set_problem(peer, NULL);
}

static bool is_prefix(const char *topic)
{
	return g_str_has_suffix(topic, ".");
}

static void on_published(void *data, nng_msg *msg)
{
	struct peer *peer = data;
	struct message message;
	int decoded = inbox_decode(peer->lines[CHANNEL_PUBLISH].inbox, msg, &message);
	if (peer->host)
		note_heard(peer, decoded);
	for (size_t i = 0; decoded == 0 && i < peer->subscriptions->len; i++) {
		struct subscription each =
			g_array_index(peer->subscriptions, struct subscription, i);
		if (is_prefix(each.handler.topic) || strcmp(message.topic, each.handler.topic) == 0)
			each.handler.handle(each.data, &message);
	}
	message_finish(&message);
	nng_msg_free(msg);
}

static void on_replied(void *data, nng_msg *msg)
{
	struct peer *peer = data;
	uint32_t id = 0;
	nng_msg_header_trim_u32(msg, &id);
	struct awaited *slot = &peer->awaited[id % AWAITED_REPLIES];
	struct awaited awaited = *slot;
	if (awaited.on_reply && awaited.id == (id & REQUEST_ID_MASK)) {
		slot->on_reply = NULL;
		struct message reply;
		if (inbox_decode(peer->lines[CHANNEL_COMMAND].inbox, msg, &reply) == 0)
			awaited.on_reply(awaited.data, &reply);
		message_finish(&reply);
	}
	nng_msg_free(msg);
}

static void on_pipe_added(nng_pipe pipe, nng_pipe_ev event, void *data)
{
	atomic_store(&((struct peer *)data)->connected, true);
}

static nng_socket use_line(struct peer *peer, enum channel channel)
{
	struct line *line = &peer->lines[channel];
	if (line->inbox)
		return line->socket;
	line->socket = endpoint_open_dialling(channel);
	line->inbox = inbox_create(line->socket, peer->host != NULL,
				   channel == CHANNEL_PUBLISH ? on_published : on_replied, peer);
	if (channel == CHANNEL_PUBLISH)
		nng_pipe_notify(line->socket, NNG_PIPE_EV_ADD_POST, on_pipe_added, peer);
	dial(peer, channel);
	return line->socket;
}

static void accept_topic(struct peer *peer, const char *topic)
{
	nng_socket_set(use_line(peer, CHANNEL_PUBLISH), NNG_OPT_SUB_SUBSCRIBE, topic,
		       strlen(topic) + !is_prefix(topic));
}

static gboolean on_tick(void *data)
{
	struct peer *peer = data;
	if (++peer->silent_ticks == TICKS_UNTIL_PROBLEM)
		set_problem(
			peer,
			"does not answer; check the network, the certificates, and that it runs");
	if (++peer->ticks_on_line < peer->patience_ticks)
		return G_SOURCE_CONTINUE;
	/* If it did connect, a large snapshot may be on its way over a slow network. */
	bool connected = atomic_exchange(&peer->connected, false);
	peer->patience_ticks = connected ? MIN(2 * peer->patience_ticks, MOST_PATIENCE_TICKS)
					 : LEAST_PATIENCE_TICKS;
	peer->ticks_on_line = 0;
	for (enum channel channel = CHANNEL_PUBLISH; channel <= CHANNEL_COMMAND; channel++) {
		if (!peer->lines[channel].inbox)
			continue;
		nng_dialer_close(peer->lines[channel].dialer);
		dial(peer, channel);
	}
	return G_SOURCE_CONTINUE;
}

struct peer *peer_create(const struct settings *settings, const char *host, const char *service)
{
	struct peer *peer = g_new0(struct peer, 1);
	peer->settings = settings;
	peer->host = g_strdup(host);
	peer->service = g_strdup(service);
	peer->subscriptions = g_array_new(false, false, sizeof(struct subscription));
	if (host) {
		g_autofree char *alive = g_strconcat(service, ALIVE_SUFFIX, NULL);
		accept_topic(peer, alive);
		peer->patience_ticks = LEAST_PATIENCE_TICKS;
		peer->timer = g_timeout_add(TICK_MS, on_tick, peer);
	}
	return peer;
}

void peer_destroy(struct peer *peer)
{
	g_clear_handle_id(&peer->timer, g_source_remove);
	inbox_destroy(peer->lines[CHANNEL_COMMAND].inbox);
	inbox_destroy(peer->lines[CHANNEL_PUBLISH].inbox);
	g_array_unref(peer->subscriptions);
	g_free(peer->problem);
	g_free(peer->service);
	g_free(peer->host);
	g_free(peer);
}

void peer_subscribe(struct peer *peer, const struct actor_handler *handler, void *data)
{
	struct subscription subscription = {*handler, data};
	g_array_append_val(peer->subscriptions, subscription);
	accept_topic(peer, handler->topic);
}

void peer_send(struct peer *peer, nng_msg *msg,
	       void (*on_reply)(void *data, const struct message *reply), void *data)
{
	uint32_t id = 0;
	if (on_reply) {
		id = peer->last_id = peer->last_id % REQUEST_ID_MASK + 1;
		peer->awaited[id % AWAITED_REPLIES] = (struct awaited){id, on_reply, data};
	}
	if (!endpoint_request(use_line(peer, CHANNEL_COMMAND), msg, id))
		log_warning("%s is not taking commands; one was dropped", peer->service);
}

void peer_look(struct peer *peer)
{
	for (enum channel channel = CHANNEL_PUBLISH; !peer->host && channel <= CHANNEL_COMMAND;
	     channel++) {
		struct line *line = &peer->lines[channel];
		bool dormant = line->absent_looks == LOOKS_UNTIL_DORMANT;
		if (!line->inbox || endpoint_exists(peer->service, channel)) {
			line->absent_looks = 0;
			if (dormant)
				dial(peer, channel);
		} else if (!dormant && ++line->absent_looks == LOOKS_UNTIL_DORMANT) {
			nng_dialer_close(line->dialer);
		}
	}
}

const char *peer_problem(const struct peer *peer)
{
	return peer->problem;
}
