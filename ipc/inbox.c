/* Between hosts a message's age needs no common clock. The least difference seen between a
 * sender's clock and ours stands for a prompt delivery; whatever a message exceeds it by, it has
 * spent in a queue. */
#include "ipc/inbox.h"

#include <errno.h>
#include <glib-unix.h>

#include "ipc/clock.h"
#include "ipc/log.h"

/* Timers and other sockets get their turn even under a flood. */
#define MESSAGES_PER_TURN 256
#define REMEMBERED_SENDERS 8
/* Two machines' clocks drift apart by far less than one part in this. */
#define DRIFT_DIVISOR 2000

struct sender {
	int64_t identity;
	int64_t least_lag_ns;
	int64_t seen_ns;
};

struct inbox {
	nng_socket socket;
	bool from_other_hosts;
	guint source;
	inbox_fn *deliver;
	void *data;
	struct sender senders[REMEMBERED_SENDERS];
};

static gboolean on_readable(int fd, GIOCondition condition, void *data)
{
	struct inbox *inbox = data;
	nng_msg *msg = NULL;
	for (int i = 0; i < MESSAGES_PER_TURN; i++) {
		if (nng_recvmsg(inbox->socket, &msg, NNG_FLAG_NONBLOCK) != 0)
			break;
		inbox->deliver(inbox->data, msg);
	}
	return G_SOURCE_CONTINUE;
}

struct inbox *inbox_create(nng_socket socket, bool from_other_hosts, inbox_fn *deliver, void *data)
{
	int fd = -1;
	int result = nng_socket_get_int(socket, NNG_OPT_RECVFD, &fd);
	if (result != 0)
		g_error("cannot poll a bus socket: %s", nng_strerror(result));
	struct inbox *inbox = g_new0(struct inbox, 1);
	*inbox = (struct inbox){.socket = socket,
				.from_other_hosts = from_other_hosts,
				.deliver = deliver,
				.data = data};
	inbox->source = g_unix_fd_add(fd, G_IO_IN, on_readable, inbox);
	return inbox;
}

void inbox_destroy(struct inbox *inbox)
{
	if (!inbox)
		return;
	g_source_remove(inbox->source);
	nng_close(inbox->socket);
	g_free(inbox);
}

static void measure_age(struct inbox *inbox, struct message *message)
{
	int64_t now_ns = clock_now_ns();
	int64_t lag_ns = now_ns - message->time_ns;
	if (!inbox->from_other_hosts) {
		message->age_ns = lag_ns;
		return;
	}
	struct sender *sender = &inbox->senders[0];
	for (size_t i = 1; i < REMEMBERED_SENDERS && sender->identity != message->sender; i++) {
		struct sender *other = &inbox->senders[i];
		if (other->identity == message->sender || other->seen_ns < sender->seen_ns)
			sender = other;
	}
	int64_t least_ns = lag_ns;
	if (sender->identity == message->sender)
		least_ns = MIN(lag_ns,
			       sender->least_lag_ns + (now_ns - sender->seen_ns) / DRIFT_DIVISOR);
	*sender = (struct sender){message->sender, least_ns, now_ns};
	message->lag_ns = least_ns;
	message->age_ns = lag_ns - least_ns;
}

int inbox_decode(struct inbox *inbox, nng_msg *msg, struct message *message)
{
	int result = message_decode(message, nng_msg_body(msg), nng_msg_len(msg));
	if (result == 0)
		measure_age(inbox, message);
	else if (result == -EPROTONOSUPPORT)
		log_warning("ignored \"%s\" from a peer that does not speak bus protocol version "
			    "%d; install the same release on every host",
			    message->topic, BUS_VERSION);
	else
		log_warning("ignored a malformed bus message");
	return result;
}
