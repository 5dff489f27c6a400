#include "ipc/request.h"

#include <string.h>

struct request {
	nng_msg *msg;
	struct message message;
	nng_socket replier;
	int64_t identity;
};

struct request *request_create(nng_msg *msg, const struct message *message, nng_socket replier,
			       int64_t identity)
{
	return g_memdup2(&(struct request){msg, *message, replier, identity},
			 sizeof(struct request));
}

const msgpack_object *request_body(const struct request *request)
{
	return request->message.body;
}

const struct message *request_message(const struct request *request)
{
	return &request->message;
}

/* The header is the route back, and ends with the request's id; an id of 0 wants no reply. */
static bool wants_reply(nng_msg *msg)
{
	static const uint8_t no_id[] = {0x80, 0, 0, 0};
	size_t size = nng_msg_header_len(msg);
	return size >= sizeof(no_id) && memcmp((char *)nng_msg_header(msg) + size - sizeof(no_id),
					       no_id, sizeof(no_id)) != 0;
}

void request_reply(struct request *request, const struct pack *body)
{
	if (wants_reply(request->msg)) {
		nng_msg *reply = message_encode(request->message.topic, request->identity, body);
		nng_msg_header_append(reply, nng_msg_header(request->msg),
				      nng_msg_header_len(request->msg));
		if (nng_sendmsg(request->replier, reply, NNG_FLAG_NONBLOCK) != 0)
			nng_msg_free(reply);
	}
	message_finish(&request->message);
	nng_msg_free(request->msg);
	g_free(request);
}

void request_fail(struct request *request, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	g_autofree char *text = g_strdup_vprintf(format, args);
	va_end(args);
	struct pack body;
	pack_init(&body);
	pack_text(&body, "error", text);
	request_reply(request, &body);
	pack_finish(&body);
}
