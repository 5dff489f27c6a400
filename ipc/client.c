#include "ipc/client.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <unistd.h>

#include "ipc/endpoint.h"
#include "ipc/paths.h"
#include "model/error.h"

#define TABLE_CHECK_MS 100
/* The command itself may be what kills its service. */
#define MOST_REPEATS 2

int client_table_pid(void)
{
	g_autofree char *path = paths_runtime(LOCK_FILE);
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return 0;
	struct flock lock = {.l_type = F_WRLCK};
	bool held = fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
	close(fd);
	/* The holder's id reads as 0 from another process namespace. */
	return held ? MAX(lock.l_pid, 1) : 0;
}

int client_lock_table(GError **error)
{
	if (!paths_prepare_runtime(error))
		return -1;
	g_autofree char *path = paths_runtime(LOCK_FILE);
	int fd = open(path, O_RDWR | O_CREAT, 0600);
	if (fd < 0) {
		error_set(error, "%s: %s", path, g_strerror(errno));
		return -1;
	}
	struct flock lock = {.l_type = F_WRLCK};
	if (fcntl(fd, F_SETLK, &lock) == 0)
		return fd;
	close(fd);
	error_set(error,
		  "a table is already running (process %d); use `tactus load` to change its patch, "
		  "or `tactus stop` first",
		  client_table_pid());
	return -1;
}

struct settings *client_table_settings(GError **error)
{
	g_autofree char *path = paths_runtime(SETTINGS_FILE);
	g_autofree char *text = NULL;
	if (!client_table_pid()) {
		error_set(error, "no table is running; start one with `tactus play`");
		return NULL;
	}
	return settings_parse(g_file_get_contents(path, &text, NULL, NULL) ? text : "");
}

/* One command on its way. `losses` counts broken connections, on one of NNG's threads. */
struct errand {
	nng_socket socket;
	const char *topic;
	const struct pack *body;
	bool repeatable;
	atomic_int losses;
};

static void on_pipe_removed(nng_pipe pipe, nng_pipe_ev event, void *errand)
{
	atomic_fetch_add(&((struct errand *)errand)->losses, 1);
}

static void dispatch(const struct errand *errand)
{
	endpoint_request(errand->socket,
			 message_encode(errand->topic, message_draw_identity(), errand->body), 1);
}

static bool await_reply(struct errand *errand, const char *service, int timeout_ms,
			struct reply *reply, GError **error)
{
	nng_socket_set_ms(errand->socket, NNG_OPT_RECVTIMEO, TABLE_CHECK_MS);
	dispatch(errand);
	for (int waited_ms = 0, repeats = 0;; waited_ms += TABLE_CHECK_MS) {
		/* Read first, so that a reply which came just before the loss is still taken. */
		int losses = atomic_load(&errand->losses);
		if (nng_recvmsg(errand->socket, &reply->msg, 0) == 0)
			break;
		if (!client_table_pid())
			return fail(error, "the table stopped before %s answered", service);
		if (waited_ms >= timeout_ms)
			return fail(error, "%s did not answer within %d s; see `tactus status`",
				    service, timeout_ms / 1000);
		if (losses == repeats)
			continue;
		if (!errand->repeatable || repeats++ == MOST_REPEATS)
			return fail(error,
				    "%s ended before it answered, so this may or may not have been "
				    "done",
				    service);
		dispatch(errand);
	}
	int result =
		message_decode(&reply->message, nng_msg_body(reply->msg), nng_msg_len(reply->msg));
	if (result < 0)
		return fail(error,
			    "%s does not speak bus protocol version %d; install the same release "
			    "on every host",
			    service, BUS_VERSION);
	g_autofree char *problem = unpack_text(reply->message.body, "error");
	return !problem[0] || fail(error, "%s", problem);
}

static void *close_errand(void *errand)
{
	nng_close(((struct errand *)errand)->socket);
	g_free(errand);
	return NULL;
}

static bool call(const char *topic, const struct pack *body, bool repeatable, int timeout_ms,
		 struct reply *reply, GError **error)
{
	struct settings *settings = client_table_settings(error);
	if (!settings)
		return false;
	g_autofree char *service = message_service(topic);
	g_autofree char *host = endpoint_host(settings, service);
	struct errand *errand = g_new0(struct errand, 1);
	*errand = (struct errand){endpoint_open_dialling(CHANNEL_COMMAND), topic, body, repeatable};
	nng_pipe_notify(errand->socket, NNG_PIPE_EV_REM_POST, on_pipe_removed, errand);
	struct reply received = {0};
	nng_dialer dialer;
	bool answered = endpoint_dial(errand->socket, settings, host, service, CHANNEL_COMMAND,
				      &dialer, error) &&
			await_reply(errand, service, timeout_ms, &received, error);
	/* Closing a TLS connection may never return (see canary.h), so nobody waits for that. */
	if (host)
		g_thread_unref(g_thread_new("close", close_errand, errand));
	else
		close_errand(errand);
	settings_destroy(settings);
	if (answered && reply) {
		*reply = received;
		return true;
	}
	reply_finish(&received);
	return answered;
}

bool client_call(const char *topic, const struct pack *body, int timeout_ms, struct reply *reply,
		 GError **error)
{
	return call(topic, body, true, timeout_ms, reply, error);
}

bool client_call_once(const char *topic, const struct pack *body, int timeout_ms,
		      struct reply *reply, GError **error)
{
	return call(topic, body, false, timeout_ms, reply, error);
}

void reply_finish(struct reply *reply)
{
	message_finish(&reply->message);
	g_clear_pointer(&reply->msg, nng_msg_free);
}
