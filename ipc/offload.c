#include "ipc/offload.h"

#include <glib.h>

struct offloaded {
	void (*work)(void *job);
	void (*done)(void *job);
	void *job;
};

static gboolean on_offloaded_done(void *data)
{
	struct offloaded *offloaded = data;
	offloaded->done(offloaded->job);
	return G_SOURCE_REMOVE;
}

static void *run_offloaded(void *data)
{
	struct offloaded *offloaded = data;
	offloaded->work(offloaded->job);
	g_idle_add_full(G_PRIORITY_DEFAULT, on_offloaded_done, offloaded, g_free);
	return NULL;
}

void offload(void (*work)(void *job), void (*done)(void *job), void *job)
{
	struct offloaded offloaded = {work, done, job};
	g_thread_unref(
		g_thread_new("offload", run_offloaded, g_memdup2(&offloaded, sizeof(offloaded))));
}
