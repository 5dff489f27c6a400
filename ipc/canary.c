#include "ipc/canary.h"

#include <glib.h>
#include <nng/nng.h>
#include <nng/protocol/pair0/pair.h>
#include <stdatomic.h>

#define PATIENCE_CALLS 15

/* Counted, because its thread may never return. */
struct canary {
	int period_ms;
	atomic_bool ending;
	atomic_int silent_calls;
};

static void connect_and_close(const char *url)
{
	nng_socket listening = NNG_SOCKET_INITIALIZER;
	nng_socket dialling = NNG_SOCKET_INITIALIZER;
	if (nng_pair0_open(&listening) == 0 && nng_pair0_open(&dialling) == 0 &&
	    nng_listen(listening, url, NULL, 0) == 0)
		nng_dial(dialling, url, NULL, 0);
	nng_close(dialling);
	nng_close(listening);
}

static void *sing(void *data)
{
	struct canary *canary = data;
	char url[64];
	g_snprintf(url, sizeof(url), "inproc://canary-%p", data);
	while (!atomic_load(&canary->ending)) {
		connect_and_close(url);
		atomic_store(&canary->silent_calls, 0);
		g_usleep((gulong)canary->period_ms * 1000);
	}
	g_atomic_rc_box_release(canary);
	return NULL;
}

struct canary *canary_create(int period_ms)
{
	struct canary *canary = g_atomic_rc_box_new0(struct canary);
	canary->period_ms = period_ms;
	g_thread_unref(g_thread_new("canary", sing, g_atomic_rc_box_acquire(canary)));
	return canary;
}

void canary_destroy(struct canary *canary)
{
	atomic_store(&canary->ending, true);
	g_atomic_rc_box_release(canary);
}

bool canary_is_dead(struct canary *canary)
{
	return atomic_fetch_add(&canary->silent_calls, 1) >= PATIENCE_CALLS;
}
