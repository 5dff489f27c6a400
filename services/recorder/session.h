/* One take, as the recorder's main loop sees it. All that waits for the disk is a step on another
 * thread, one at a time, so the heartbeat goes on whatever the disk does. */
#pragma once

#include "ipc/settings.h"
#include "shm/store.h"

enum session_state {
	SESSION_OPENING,
	SESSION_ARMED, /* audio is waiting for the bar line */
	SESSION_RECORDING,
	SESSION_STOPPING,
	SESSION_OVER,
};

struct session_status {
	enum session_state state;
	const char *folder;
	double seconds;
	const char *problem; /* what is wrong now, or was lost; else NULL */
};

struct session;

/* `on_step` runs after every step, some twenty times a second, and may destroy a session that is
 * over. The store and the settings outlive the session. */
struct session_host {
	struct shm_store *store;
	const struct settings *settings;
	void (*on_step)(void *data);
	void *data;
};

struct session *session_start(const struct session_host *host, const char *folder, GError **error);

/* The take that an earlier recorder left running, or NULL. */
struct session *session_resume(const struct session_host *host);

void session_stop(struct session *session);

/* Writes what is waiting and is then over, but leaves the take running for the next recorder. */
void session_leave(struct session *session);

/* Valid until the main loop runs again. */
struct session_status session_status(struct session *session);

/* Only once it is over. */
void session_destroy(struct session *session);
