/* A command that has not been answered. Its handler owns it until it calls request_reply() or
 * request_fail(), now or later, on the actor's thread. */
#pragma once

#include "ipc/message.h"

struct request;

/* Takes `msg`, and the `message` that was decoded from it. `identity` is the replier's. */
struct request *request_create(nng_msg *msg, const struct message *message, nng_socket replier,
			       int64_t identity);

const msgpack_object *request_body(const struct request *request);
const struct message *request_message(const struct request *request);
void request_reply(struct request *request, const struct pack *body);
void request_fail(struct request *request, const char *format, ...) G_GNUC_PRINTF(2, 3);
