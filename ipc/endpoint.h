/* NNG sockets, set up for the bus. A service listens on two endpoints, one that publishes and one
 * that takes commands; everyone else dials. On its own host they are ipc:// sockets, and for other
 * hosts TCP or TLS as well. Command sockets are raw, so NNG never repeats a request and a service
 * may answer out of order. */
#pragma once

#include <nng/nng.h>

#include "ipc/settings.h"

enum channel {
	CHANNEL_PUBLISH,
	CHANNEL_COMMAND,
};

/* Opens a service's own socket, and the socket of whoever dials it. */
nng_socket endpoint_open(enum channel channel);
nng_socket endpoint_open_dialling(enum channel channel);

bool endpoint_listen(nng_socket socket, const char *service, enum channel channel, GError **error);

/* Whether a service on this host has made its socket, and not removed it. */
bool endpoint_exists(const char *service, enum channel channel);

/* Succeeds at once if no other host needs to reach the service. */
bool endpoint_listen_for_hosts(nng_socket socket, const struct settings *settings,
			       const char *service, enum channel channel, GError **error);

/* The other host on which a service is reached, or NULL for this one. The caller frees it. */
char *endpoint_host(const struct settings *settings, const char *service);

/* Never waits: the socket connects, and reconnects, whenever the service is there. `host` is NULL
 * for this one. */
bool endpoint_dial(nng_socket socket, const struct settings *settings, const char *host,
		   const char *service, enum channel channel, nng_dialer *dialer, GError **error);

/* Queues a request without waiting, and takes the message. False if the queue is full. */
bool endpoint_request(nng_socket socket, nng_msg *msg, uint32_t request_id);
