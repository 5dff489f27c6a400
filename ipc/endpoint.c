#include "ipc/endpoint.h"

#include <nng/protocol/pubsub0/pub.h>
#include <nng/protocol/pubsub0/sub.h>
#include <nng/protocol/reqrep0/rep.h>
#include <nng/protocol/reqrep0/req.h>
#include <string.h>
#include <sys/un.h>

#include "ipc/message.h"
#include "ipc/paths.h"
#include "ipc/tls.h"
#include "ipc/topology.h"
#include "model/error.h"

#define QUEUE_MESSAGES 1024
#define RECONNECT_MS 100
/* A refused TLS handshake is costly for both ends. */
#define NETWORK_RECONNECT_MS 500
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

nng_socket endpoint_open_dialling(enum channel channel)
{
	return open_socket(channel == CHANNEL_PUBLISH ? nng_sub0_open : nng_req0_open_raw);
}

static char *local_path(const char *service, enum channel channel)
{
	g_autofree char *name =
		g_strconcat(service, channel == CHANNEL_PUBLISH ? ".pub" : ".cmd", NULL);
	return paths_runtime(name);
}

bool endpoint_exists(const char *service, enum channel channel)
{
	g_autofree char *path = local_path(service, channel);
	return g_file_test(path, G_FILE_TEST_EXISTS);
}

static char *local_url(const char *service, enum channel channel, GError **error)
{
	g_autofree char *path = local_path(service, channel);
	if (strlen(path) < G_SIZEOF_MEMBER(struct sockaddr_un, sun_path))
		return g_strconcat("ipc://", path, NULL);
	error_set(error, "%s: too long for a socket's path; use a shorter XDG_RUNTIME_DIR", path);
	return NULL;
}

static char *network_url(const struct settings *settings, const char *host, const char *service,
			 enum channel channel)
{
	const char *address = topology_address(settings, host);
	bool is_ipv6 = strchr(address, ':');
	return g_strdup_printf("%s://%s%s%s:%d", tls_guards(settings, host) ? "tls+tcp" : "tcp",
			       is_ipv6 ? "[" : "", address, is_ipv6 ? "]" : "",
			       topology_port(settings, host, service) + (int)channel);
}

bool endpoint_listen(nng_socket socket, const char *service, enum channel channel, GError **error)
{
	g_autofree char *url = local_url(service, channel, error);
	if (!url)
		return false;
	int result = nng_listen(socket, url, NULL, 0);
	return result == 0 || fail(error, "cannot listen on %s: %s", url, nng_strerror(result));
}

bool endpoint_listen_for_hosts(nng_socket socket, const struct settings *settings,
			       const char *service, enum channel channel, GError **error)
{
	const char *host = settings_text(settings, "host");
	if (!host[0] || !topology_port(settings, host, service) ||
	    !topology_leads_here(settings, service))
		return true;
	nng_tls_config *tls =
		tls_guards(settings, host) ? tls_configure(settings, NULL, error) : NULL;
	if (!tls && tls_guards(settings, host))
		return false;
	g_autofree char *url = network_url(settings, host, service, channel);
	nng_listener listener = NNG_LISTENER_INITIALIZER;
	int result = nng_listener_create(&listener, socket, url);
	result = result ? result : nng_listener_set_bool(listener, NNG_OPT_TCP_KEEPALIVE, true);
	result = result || !tls ? result : nng_listener_set_ptr(listener, NNG_OPT_TLS_CONFIG, tls);
	result = result ? result : nng_listener_start(listener, 0);
	if (tls)
		nng_tls_config_free(tls);
	if (result != 0)
		nng_listener_close(listener);
	return result == 0 || fail(error, "cannot listen on %s: %s", url, nng_strerror(result));
}

char *endpoint_host(const struct settings *settings, const char *service)
{
	char *home =
		topology_runs_here(settings, service) ? NULL : topology_home(settings, service);
	if (home && !topology_port(settings, home, service))
		g_clear_pointer(&home, g_free);
	return home;
}

bool endpoint_dial(nng_socket socket, const struct settings *settings, const char *host,
		   const char *service, enum channel channel, nng_dialer *dialer, GError **error)
{
	g_autofree char *url = host ? network_url(settings, host, service, channel)
				    : local_url(service, channel, error);
	bool guarded = host && tls_guards(settings, host);
	nng_tls_config *tls = guarded ? tls_configure(settings, host, error) : NULL;
	if (!url || (guarded && !tls))
		return false;
	if (host) {
		nng_socket_set_ms(socket, NNG_OPT_RECONNMAXT, NETWORK_RECONNECT_MS);
		nng_socket_set_ms(socket, NNG_OPT_RECONNMINT, NETWORK_RECONNECT_MS);
	}
	int result = nng_dialer_create(dialer, socket, url);
	result = result || !tls ? result : nng_dialer_set_ptr(*dialer, NNG_OPT_TLS_CONFIG, tls);
	result = result ? result : nng_dialer_start(*dialer, NNG_FLAG_NONBLOCK);
	if (tls)
		nng_tls_config_free(tls);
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
