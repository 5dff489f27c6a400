/* Internal to ipc/: an actor's view of one other service. Each socket is dialled on first use. */
#pragma once

#include "ipc/actor.h"

/* What a service that other hosts can reach publishes with each heartbeat, after its name. */
#define ALIVE_SUFFIX ".alive"

struct peer;

/* `host` is NULL for this one. */
struct peer *peer_create(const struct settings *settings, const char *host, const char *service);
void peer_destroy(struct peer *peer);
void peer_subscribe(struct peer *peer, const struct actor_handler *handler, void *data);

/* Takes the message. */
void peer_send(struct peer *peer, nng_msg *msg,
	       void (*on_reply)(void *data, const struct message *reply), void *data);

/* Call with each heartbeat. A service of this host that stays away, as one that runs on demand
 * does, is not dialled until its socket is there: NNG's own retries are costly when idle. */
void peer_look(struct peer *peer);

/* Why a service on another host cannot be worked with, or NULL. */
const char *peer_problem(const struct peer *peer);
