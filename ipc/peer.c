#include "ipc/peer.h"

#include <nng/protocol/pubsub0/sub.h>
#include <string.h>

#include "ipc/endpoint.h"
#include "ipc/inbox.h"
#include "ipc/log.h"

/* A reply that this many later requests have overtaken is taken for lost. */
#define AWAITED_REPLIES 64
#define REQUEST_ID_MASK 0x7fffffffU

struct subscription {
	struct actor_handler handler;
	void *data;
};

struct awaited {
	uint32_t id;
	void (*on_reply)(void *data, const struct message *reply);
	void *data;
};

struct peer {
	const struct settings *settings;
	char *service;
	nng_socket subscriber;
	struct inbox *published;
	GArray *subscriptions;
	nng_socket requester;
	struct inbox *replies;
	uint32_t last_id;
	struct awaited awaited[AWAITED_REPLIES];
};

struct peer *peer_create(const struct settings *settings, const char *service)
{
	struct peer *peer = g_new0(struct peer, 1);
	peer->settings = settings;
	peer->service = g_strdup(service);
	peer->subscriptions = g_array_new(false, false, sizeof(struct subscription));
	return peer;
}

void peer_destroy(struct peer *peer)
{
	inbox_destroy(peer->replies);
	inbox_destroy(peer->published);
	g_array_unref(peer->subscriptions);
	g_free(peer->service);
	g_free(peer);
}

static nng_socket dial(const struct peer *peer, enum channel channel)
{
	g_autoptr(GError) error = NULL;
	nng_socket socket;
	if (!endpoint_dial(&socket, peer->settings, peer->service, channel, &error))
		log_error("%s", error->message);
	return socket;
}

static bool is_prefix(const char *topic)
{
	return g_str_has_suffix(topic, ".");
}

static void on_published(void *data, nng_msg *msg)
{
	struct peer *peer = data;
	struct message message;
	bool valid = inbox_decode(peer->published, msg, &message) == 0;
	for (size_t i = 0; valid && i < peer->subscriptions->len; i++) {
		struct subscription each =
			g_array_index(peer->subscriptions, struct subscription, i);
		if (is_prefix(each.handler.topic) || strcmp(message.topic, each.handler.topic) == 0)
			each.handler.handle(each.data, &message);
	}
	message_finish(&message);
	nng_msg_free(msg);
}

void peer_subscribe(struct peer *peer, const struct actor_handler *handler, void *data)
{
	if (!peer->published) {
		peer->subscriber = dial(peer, CHANNEL_PUBLISH);
		peer->published = inbox_create(peer->subscriber, on_published, peer);
	}
	struct subscription subscription = {*handler, data};
	g_array_append_val(peer->subscriptions, subscription);
	nng_socket_set(peer->subscriber, NNG_OPT_SUB_SUBSCRIBE, handler->topic,
		       strlen(handler->topic) + !is_prefix(handler->topic));
}

static void on_reply_received(void *data, nng_msg *msg)
{
	struct peer *peer = data;
	uint32_t id = 0;
	nng_msg_header_trim_u32(msg, &id);
	struct awaited *slot = &peer->awaited[id % AWAITED_REPLIES];
	struct awaited awaited = *slot;
	if (awaited.on_reply && awaited.id == (id & REQUEST_ID_MASK)) {
		slot->on_reply = NULL;
		struct message reply;
		if (inbox_decode(peer->replies, msg, &reply) == 0)
			awaited.on_reply(awaited.data, &reply);
		message_finish(&reply);
	}
	nng_msg_free(msg);
}

void peer_send(struct peer *peer, nng_msg *msg,
	       void (*on_reply)(void *data, const struct message *reply), void *data)
{
	if (!peer->replies) {
		peer->requester = dial(peer, CHANNEL_COMMAND);
		peer->replies = inbox_create(peer->requester, on_reply_received, peer);
	}
	uint32_t id = 0;
	if (on_reply) {
		id = peer->last_id = peer->last_id % REQUEST_ID_MASK + 1;
		peer->awaited[id % AWAITED_REPLIES] = (struct awaited){id, on_reply, data};
	}
	if (!endpoint_request(peer->requester, msg, id))
		log_warning("%s is not taking commands; one was dropped", peer->service);
}
