#include "ipc/message.h"

#include <errno.h>
#include <nng/supplemental/util/platform.h>
#include <string.h>

#include "ipc/clock.h"

enum {
	FRAME_VERSION,
	FRAME_SENDER,
	FRAME_TIME,
	FRAME_BODY,
	FRAME_ITEMS
};

/* It fits a double, so that it also survives JSON and XML. */
int64_t message_draw_identity(void)
{
	return ((int64_t)(nng_random() >> 12) << 32 | nng_random()) | 1;
}

static int append(void *msg, const char *data, size_t size)
{
	if (nng_msg_append(msg, data, size) != 0)
		g_error("out of memory");
	return 0;
}

nng_msg *message_encode(const char *topic, int64_t sender, const struct pack *body)
{
	nng_msg *msg = NULL;
	if (nng_msg_alloc(&msg, 2 * BUS_MAX_TOPIC_BYTES + (body ? body->bytes->len : 0)) != 0)
		g_error("out of memory");
	nng_msg_clear(msg);
	append(msg, topic, strlen(topic) + 1);
	msgpack_packer packer;
	msgpack_packer_init(&packer, msg, append);
	msgpack_pack_array(&packer, FRAME_ITEMS);
	msgpack_pack_int(&packer, BUS_VERSION);
	msgpack_pack_int64(&packer, sender);
	msgpack_pack_int64(&packer, clock_now_ns());
	if (body)
		append(msg, (const char *)body->bytes->data, body->bytes->len);
	else
		msgpack_pack_map(&packer, 0);
	return msg;
}

int message_decode(struct message *message, const void *data, size_t size)
{
	*message = (struct message){.topic = ""};
	const char *end = size ? memchr(data, 0, MIN(size, BUS_MAX_TOPIC_BYTES)) : NULL;
	if (!end)
		return -EBADMSG;
	message->topic = data;
	if (!unpack_parse(&message->unpacked, end + 1, size - strlen(data) - 1))
		return -EBADMSG;
	const msgpack_object *frame = &message->unpacked.data;
	int64_t version = unpack_int(unpack_item(frame, FRAME_VERSION), NULL, 0);
	if (version != BUS_VERSION)
		return version > 0 ? -EPROTONOSUPPORT : -EBADMSG;
	message->sender = unpack_int(unpack_item(frame, FRAME_SENDER), NULL, 0);
	message->time_ns = unpack_int(unpack_item(frame, FRAME_TIME), NULL, -1);
	message->body = unpack_item(frame, FRAME_BODY);
	bool timed = message->time_ns >= 0 && message->time_ns < INT64_MAX / 4;
	return timed && message->body && message->body->type == MSGPACK_OBJECT_MAP ? 0 : -EBADMSG;
}

void message_finish(struct message *message)
{
	msgpack_unpacked_destroy(&message->unpacked);
}

char *message_service(const char *topic)
{
	return g_strndup(topic, strcspn(topic, "."));
}
