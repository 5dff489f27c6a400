/* The frame of every bus message: the topic, a NUL, and the msgpack array
 * [version, sender, time_ns, body]. A topic is "SERVICE.NAME"; SERVICE is the one that publishes
 * it or answers it. docs/bus.md lists them. */
#pragma once

#include <nng/nng.h>

#include "ipc/pack.h"
#include "ipc/unpack.h"

/* Adding a topic or a key keeps the version; changing what one means raises it. */
#define BUS_VERSION 1
#define BUS_MAX_MESSAGE_BYTES ((size_t)64 << 20)
#define BUS_MAX_TOPIC_BYTES 64

struct message {
	const char *topic;
	int64_t sender; /* drawn at random each time a process starts */
	int64_t time_ns; /* the sender's monotonic clock */
	int64_t age_ns; /* how much longer it took than this sender's quickest; set by the actor */
	int64_t lag_ns; /* added to a time of the sender's, gives ours; set by the actor */
	const msgpack_object *body;
	msgpack_unpacked unpacked;
};

int64_t message_draw_identity(void);

/* `body` may be NULL for an empty one. */
nng_msg *message_encode(const char *topic, int64_t sender, const struct pack *body);

/* Returns -EBADMSG, or -EPROTONOSUPPORT for another version. The message points into `data`.
 * The caller calls message_finish() whatever the outcome. */
int message_decode(struct message *message, const void *data, size_t size);
void message_finish(struct message *message);

/* The service that a topic belongs to. The caller frees it. */
char *message_service(const char *topic);
