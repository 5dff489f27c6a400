/* NNG sockets, set up for the bus. A service listens on two endpoints, one that publishes and one
 * that takes commands; everyone else dials. Command sockets are raw, so NNG never repeats a request
 * and a service may answer out of order. */
#pragma once

#include <nng/nng.h>

#include "ipc/settings.h"

enum channel {
	CHANNEL_PUBLISH,
	CHANNEL_COMMAND,
};

/* Opens a service's own socket without listening yet. */
nng_socket endpoint_open(enum channel channel);
bool endpoint_listen(nng_socket socket, const struct settings *settings, const char *service,
		     enum channel channel, GError **error);

/* Never waits: the socket connects, and reconnects, whenever the service is there. */
bool endpoint_dial(nng_socket *socket, const struct settings *settings, const char *service,
		   enum channel channel, GError **error);

/* Queues a request without waiting, and takes the message. False if the queue is full. */
bool endpoint_request(nng_socket socket, nng_msg *msg, uint32_t request_id);
