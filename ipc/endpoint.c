#include "ipc/endpoint.h"

#include <nng/protocol/pubsub0/pub.h>
#include <nng/protocol/pubsub0/sub.h>
#include <nng/protocol/reqrep0/rep.h>
#include <nng/protocol/reqrep0/req.h>
#include <string.h>
#include <sys/un.h>

#include "ipc/message.h"
#include "ipc/paths.h"
#include "model/error.h"

#define QUEUE_MESSAGES 1024
#define RECONNECT_MS 100
#define REQUEST_ID_MARK 0x80000000U

static nng_socket open_socket(int (*open)(nng_socket *))
{
	nng_socket socket;
	int result = open(&socket);
	if (result != 0)
		g_error("cannot open a bus socket: %s", nng_strerror(result));
	nng_socket_set_int(socket, NNG_OPT_SENDBUF, QUEUE_MESSAGES);
	nng_socket_set_int(socket, NNG_OPT_RECVBUF, QUEUE_MESSAGES);
	nng_socket_set_size(socket, NNG_OPT_RECVMAXSZ, BUS_MAX_MESSAGE_BYTES);
	nng_socket_set_ms(socket, NNG_OPT_RECONNMINT, RECONNECT_MS);
	nng_socket_set_ms(socket, NNG_OPT_RECONNMAXT, RECONNECT_MS);
	return socket;
}

nng_socket endpoint_open(enum channel channel)
{
	return open_socket(channel == CHANNEL_PUBLISH ? nng_pub0_open : nng_rep0_open_raw);
}

static char *local_url(const char *service, enum channel channel, GError **error)
{
	g_autofree char *name =
		g_strconcat(service, channel == CHANNEL_PUBLISH ? ".pub" : ".cmd", NULL);
	g_autofree char *path = paths_runtime(name);
	if (strlen(path) < G_SIZEOF_MEMBER(struct sockaddr_un, sun_path))
		return g_strconcat("ipc://", path, NULL);
	error_set(error, "%s: too long for a socket's path; use a shorter XDG_RUNTIME_DIR", path);
	return NULL;
}

bool endpoint_listen(nng_socket socket, const struct settings *settings, const char *service,
		     enum channel channel, GError **error)
{
	g_autofree char *url = local_url(service, channel, error);
	if (!url)
		return false;
	int result = nng_listen(socket, url, NULL, 0);
	return result == 0 || fail(error, "cannot listen on %s: %s", url, nng_strerror(result));
}

bool endpoint_dial(nng_socket *socket, const struct settings *settings, const char *service,
		   enum channel channel, GError **error)
{
	*socket = open_socket(channel == CHANNEL_PUBLISH ? nng_sub0_open : nng_req0_open_raw);
	g_autofree char *url = local_url(service, channel, error);
	if (!url)
		return false;
	int result = nng_dial(*socket, url, NULL, NNG_FLAG_NONBLOCK);
	return result == 0 || fail(error, "cannot dial %s: %s", url, nng_strerror(result));
}

bool endpoint_request(nng_socket socket, nng_msg *msg, uint32_t request_id)
{
	if (nng_msg_header_append_u32(msg, request_id | REQUEST_ID_MARK) == 0 &&
	    nng_sendmsg(socket, msg, NNG_FLAG_NONBLOCK) == 0)
		return true;
	nng_msg_free(msg);
	return false;
}
