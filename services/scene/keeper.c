#include "scene/keeper.h"

#include <stdio.h>
#include <unistd.h>

#include "ipc/actor.h"
#include "ipc/clock.h"
#include "ipc/file.h"
#include "ipc/log.h"
#include "ipc/offload.h"
#include "ipc/paths.h"

#define PREVIOUS_FILE STATE_FILE ".previous"
#define LIVE_INTERVAL_MS 50
#define DURABLE_INTERVAL_MS 2000
/* Packing a huge scene may take at most this share of the service's time. */
#define PACKING_SHARE 0.1

struct waiter {
	keeper_fn *done;
	void *data;
};

struct write {
	struct keeper *keeper;
	GBytes *packed;
	bool durable;
	GArray *waiters;
	GError *error;
};

struct keeper {
	GBytes *(*pack)(void *data);
	void *data;
	bool live_stale;
	bool durable_stale;
	int64_t live_due_ns;
	int64_t durable_due_ns;
	GArray *waiters; /* for the next write */
	struct write *writing;
	guint timer;
	char *problem;
};

static void schedule(struct keeper *keeper);

static GArray *no_waiters(void)
{
	return g_array_new(false, false, sizeof(struct waiter));
}

static struct scene *restore(const char *path, struct tracking_cursor *cursor)
{
	if (!g_file_test(path, G_FILE_TEST_EXISTS))
		return NULL;
	g_autoptr(GError) error = NULL;
	g_autoptr(GBytes) bytes = file_read(path, STATE_MAX_BYTES, &error);
	struct scene *scene = bytes ? state_open(bytes, cursor, &error) : NULL;
	if (scene)
		return scene;
	g_autoptr(GDateTime) now = g_date_time_new_now_utc();
	g_autofree char *time = g_date_time_format(now, "%Y%m%dT%H%M%S.%fZ");
	g_autofree char *aside = g_strconcat(path, ".damaged-", time, NULL);
	log_warning("%s: cannot use this saved state: %s; it is kept as %s", path, error->message,
		    rename(path, aside) == 0 ? aside : "it is");
	return NULL;
}

struct scene *keeper_restore_live(struct tracking_cursor *cursor)
{
	g_autofree char *path = paths_runtime(STATE_FILE);
	if (!g_file_test(path, G_FILE_TEST_EXISTS))
		return NULL;
	g_autoptr(GBytes) bytes = file_read(path, STATE_MAX_BYTES, NULL);
	struct scene *scene = bytes ? state_open(bytes, cursor, NULL) : NULL;
	return scene ? scene : keeper_restore_durable(cursor);
}

struct scene *keeper_restore_durable(struct tracking_cursor *cursor)
{
	g_autofree char *path = paths_state(STATE_FILE);
	g_autofree char *previous = paths_state(PREVIOUS_FILE);
	struct scene *scene = restore(path, cursor);
	return scene ? scene : restore(previous, cursor);
}

/* At every moment, one of the two names holds a whole state. */
static bool write_durable(const void *data, size_t size, GError **error)
{
	g_autofree char *folder = paths_state(NULL);
	g_autofree char *path = paths_state(STATE_FILE);
	g_autofree char *previous = paths_state(PREVIOUS_FILE);
	g_mkdir_with_parents(folder, 0700);
	struct new_file file;
	bool written =
		new_file_open(&file, path, error) && new_file_write(&file, data, size, error);
	if (written && fsync(file.fd) == 0)
		(void)rename(path, previous);
	written = written && new_file_commit(&file, true, error);
	new_file_finish(&file);
	return written;
}

static void write_copies(void *job)
{
	struct write *write = job;
	g_autoptr(GBytes) sealed = state_seal(write->packed);
	g_autofree char *live = paths_runtime(STATE_FILE);
	size_t size = 0;
	const void *data = g_bytes_get_data(sealed, &size);
	/* An outdated live copy would shadow a newer durable one; an empty one defers to it. */
	if (!file_write(live, data, size, false, NULL))
		(void)g_file_set_contents_full(live, "", 0, G_FILE_SET_CONTENTS_NONE, 0600, NULL);
	if (write->durable)
		write_durable(data, size, &write->error);
}

static void on_written(void *job)
{
	struct write *write = job;
	struct keeper *keeper = write->keeper;
	keeper->writing = NULL;
	if (write->durable) {
		if (write->error && !keeper->problem)
			log_error("the state is not being saved: %s", write->error->message);
		g_free(keeper->problem);
		keeper->problem = write->error ? g_strdup(write->error->message) : NULL;
		keeper->durable_stale |= write->error != NULL;
	}
	for (size_t i = 0; i < write->waiters->len; i++) {
		const struct waiter *waiter = &g_array_index(write->waiters, struct waiter, i);
		waiter->done(waiter->data, keeper->problem);
	}
	g_clear_error(&write->error);
	g_array_unref(write->waiters);
	g_bytes_unref(write->packed);
	g_free(write);
	schedule(keeper);
}

static void start_write(struct keeper *keeper, bool durable)
{
	int64_t start_ns = clock_now_ns();
	struct write *write = keeper->writing = g_new0(struct write, 1);
	*write = (struct write){keeper, keeper->pack(keeper->data), durable, keeper->waiters};
	keeper->waiters = no_waiters();
	int64_t rest_ns = (int64_t)((double)(clock_now_ns() - start_ns) / PACKING_SHARE);
	keeper->live_stale = false;
	keeper->live_due_ns = start_ns + MAX(LIVE_INTERVAL_MS * NS_PER_MS, rest_ns);
	if (durable) {
		keeper->durable_stale = false;
		keeper->durable_due_ns = start_ns + MAX(DURABLE_INTERVAL_MS * NS_PER_MS, rest_ns);
	}
	offload(write_copies, on_written, write);
}

static gboolean on_timer(void *data)
{
	struct keeper *keeper = data;
	keeper->timer = 0;
	start_write(keeper, keeper->waiters->len > 0 || clock_now_ns() >= keeper->durable_due_ns);
	return G_SOURCE_REMOVE;
}

static void schedule(struct keeper *keeper)
{
	g_clear_handle_id(&keeper->timer, g_source_remove);
	if (keeper->writing ||
	    !(keeper->live_stale || keeper->durable_stale || keeper->waiters->len))
		return;
	int64_t due_ns = keeper->live_stale ? keeper->live_due_ns : keeper->durable_due_ns;
	int64_t wait_ms = keeper->waiters->len ? 0 : (due_ns - clock_now_ns()) / NS_PER_MS + 1;
	/* At least a millisecond lets the edit reach the sound before the packing competes with it.
	 */
	keeper->timer =
		g_timeout_add((guint)MAX(wait_ms, keeper->waiters->len ? 0 : 1), on_timer, keeper);
}

struct keeper *keeper_create(GBytes *(*pack)(void *data), void *data)
{
	g_autofree char *state_folder = paths_state(NULL);
	g_autofree char *runtime_folder = paths_runtime(NULL);
	new_file_sweep(state_folder);
	new_file_sweep(runtime_folder);
	struct keeper *keeper = g_new0(struct keeper, 1);
	*keeper = (struct keeper){.pack = pack, .data = data, .waiters = no_waiters()};
	return keeper;
}

static void finish_writing(struct keeper *keeper)
{
	while (keeper->writing)
		g_main_context_iteration(NULL, true);
	g_clear_handle_id(&keeper->timer, g_source_remove);
}

void keeper_destroy(struct keeper *keeper)
{
	finish_writing(keeper);
	if (keeper->durable_stale || keeper->waiters->len)
		start_write(keeper, true);
	finish_writing(keeper);
	g_array_unref(keeper->waiters);
	g_free(keeper->problem);
	g_free(keeper);
}

void keeper_changed(struct keeper *keeper)
{
	bool was_stale = keeper->live_stale;
	keeper->live_stale = keeper->durable_stale = true;
	if (!was_stale)
		schedule(keeper);
}

void keeper_await(struct keeper *keeper, keeper_fn *done, void *data)
{
	struct waiter waiter = {done, data};
	if (keeper->durable_stale) {
		g_array_append_val(keeper->waiters, waiter);
		schedule(keeper);
	} else if (keeper->writing) {
		g_array_append_val(keeper->writing->waiters, waiter);
	} else {
		done(data, NULL);
	}
}

const char *keeper_problem(const struct keeper *keeper)
{
	return keeper->problem;
}
