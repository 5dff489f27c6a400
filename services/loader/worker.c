#include "loader/worker.h"

#include <errno.h>
#include <glib-unix.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "ipc/asset_codec.h"
#include "ipc/child.h"
#include "model/error.h"

#define IDLE_MS 1000

struct worker {
	void (*done)(void *data, const char *key, struct asset *asset);
	void *data;
	double timeout_seconds;
	GPid pid; /* 0 while there is no child */
	int fd;
	guint readable;
	guint child_watch;
	guint timer; /* the deadline while busy; the time to leave while idle */
	GByteArray *received;
	struct asset_request *request; /* NULL while idle */
	bool retried; /* a child may die for reasons of its own, so a file gets a second chance */
};

void worker_send(int fd, const struct pack *message)
{
	uint32_t size = message->bytes->len;
	if (send(fd, &size, sizeof(size), MSG_NOSIGNAL) > 0)
		send(fd, message->bytes->data, size, MSG_NOSIGNAL);
}

static void on_reaped(GPid pid, int status, void *unused)
{
}

static void drop_child(struct worker *worker, bool alive)
{
	g_clear_handle_id(&worker->timer, g_source_remove);
	if (!worker->pid)
		return;
	g_clear_handle_id(&worker->readable, g_source_remove);
	g_clear_handle_id(&worker->child_watch, g_source_remove);
	close(worker->fd);
	if (alive) {
		kill(worker->pid, SIGKILL);
		g_child_watch_add(worker->pid, on_reaped, NULL);
	}
	worker->pid = 0;
	g_byte_array_set_size(worker->received, 0);
}

static gboolean on_idle(void *worker)
{
	drop_child(worker, true);
	return G_SOURCE_REMOVE;
}

static void finish(struct worker *worker, struct asset *asset)
{
	struct asset_request *request = g_steal_pointer(&worker->request);
	g_clear_handle_id(&worker->timer, g_source_remove);
	worker->timer = g_timeout_add(IDLE_MS, on_idle, worker);
	worker->done(worker->data, request->key, asset);
	asset_request_destroy(request);
}

static void set_aside(struct worker *worker, const char *why)
{
	struct asset *asset = asset_create(ASSET_FAILED);
	g_ptr_array_add(asset->problems, g_strdup_printf("\"%s\" is set aside: its decoder %s",
							 worker->request->file, why));
	finish(worker, asset);
}

static gboolean on_deadline(void *data)
{
	struct worker *worker = data;
	drop_child(worker, true);
	set_aside(worker, "did not finish within loader.timeout_seconds");
	return G_SOURCE_REMOVE;
}

static void take_reply(struct worker *worker)
{
	GByteArray *received = worker->received;
	uint32_t size = 0;
	if (!worker->request || received->len < sizeof(size))
		return;
	memcpy(&size, received->data, sizeof(size));
	if (received->len - sizeof(size) < size)
		return;
	msgpack_unpacked unpacked;
	bool valid = unpack_parse(&unpacked, received->data + sizeof(size), size);
	struct asset *asset = asset_unpack(valid ? &unpacked.data : NULL);
	msgpack_unpacked_destroy(&unpacked);
	g_byte_array_set_size(received, 0);
	finish(worker, asset);
}

static gboolean on_readable(int fd, GIOCondition condition, void *data)
{
	struct worker *worker = data;
	uint8_t buffer[16384];
	ssize_t count = read(fd, buffer, sizeof(buffer));
	if (count <= 0) {
		worker->readable = 0;
		return G_SOURCE_REMOVE;
	}
	g_byte_array_append(worker->received, buffer, (guint)count);
	take_reply(worker);
	return G_SOURCE_CONTINUE;
}

static void send_request(struct worker *worker);

static void on_child_ended(GPid pid, int status, void *data)
{
	struct worker *worker = data;
	g_autofree char *how = child_describe_end(status);
	drop_child(worker, false);
	if (worker->request && worker->retried) {
		set_aside(worker, how);
	} else if (worker->request) {
		worker->retried = true;
		send_request(worker);
	}
}

static bool start_child(struct worker *worker, GError **error)
{
	int ends[2];
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
		return fail(error, "%s", g_strerror(errno));
	bool started = child_spawn("tactus-loader", WORKER_ARGUMENT, ends[1], &worker->pid, error);
	close(ends[1]);
	if (!started) {
		close(ends[0]);
		return false;
	}
	worker->fd = ends[0];
	worker->readable = g_unix_fd_add(worker->fd, G_IO_IN | G_IO_HUP, on_readable, worker);
	worker->child_watch = g_child_watch_add(worker->pid, on_child_ended, worker);
	return true;
}

static void send_request(struct worker *worker)
{
	g_autoptr(GError) error = NULL;
	g_clear_handle_id(&worker->timer, g_source_remove);
	if (!worker->pid && !start_child(worker, &error)) {
		g_autofree char *why = g_strconcat("could not start: ", error->message, NULL);
		set_aside(worker, why);
		return;
	}
	struct pack message;
	pack_init(&message);
	asset_request_pack(&message, worker->request);
	worker_send(worker->fd, &message);
	pack_finish(&message);
	worker->timer = g_timeout_add((guint)(worker->timeout_seconds * 1000), on_deadline, worker);
}

void worker_decode(struct worker *worker, const struct asset_request *request)
{
	worker->request = asset_request_create(request->kind, request->folder, request->file,
					       request->options);
	worker->retried = false;
	send_request(worker);
}

bool worker_is_busy(const struct worker *worker)
{
	return worker->request != NULL;
}

struct worker *worker_create(const struct settings *settings,
			     void (*done)(void *data, const char *key, struct asset *asset),
			     void *data)
{
	struct worker *worker = g_new0(struct worker, 1);
	*worker = (struct worker){.done = done, .data = data, .received = g_byte_array_new()};
	worker->timeout_seconds = settings_number(settings, "loader.timeout_seconds");
	return worker;
}

void worker_destroy(struct worker *worker)
{
	drop_child(worker, true);
	asset_request_destroy(worker->request);
	g_byte_array_unref(worker->received);
	g_free(worker);
}
