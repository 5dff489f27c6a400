/* Internal to ipc/: an actor's view of one other service. Each socket is dialled on first use. */
#pragma once

#include "ipc/actor.h"

struct peer;

struct peer *peer_create(const struct settings *settings, const char *service);
void peer_destroy(struct peer *peer);
void peer_subscribe(struct peer *peer, const struct actor_handler *handler, void *data);

/* Takes the message. */
void peer_send(struct peer *peer, nng_msg *msg,
	       void (*on_reply)(void *data, const struct message *reply), void *data);
