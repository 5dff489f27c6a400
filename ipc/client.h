/* Commands from a short-lived program: one request, and a wait for its reply. */
#pragma once

#include "ipc/message.h"
#include "ipc/settings.h"

#define CLIENT_TIMEOUT_MS 10000
#define LOCK_FILE "lock"

struct reply {
	struct message message;
	nng_msg *msg;
};

/* Claims the run-time folder for one table. The lock lasts while the returned descriptor is open,
 * also across exec. Returns -1 and names the owner if a table is running. */
int client_lock_table(GError **error);

/* The launcher's process id, or 0 if no table is running in this run-time folder. */
int client_table_pid(void);

/* The running table's settings, which say where its services are. NULL, with an error, if no table
 * is running. */
struct settings *client_table_settings(GError **error);

/* Fails if no table runs, if no reply comes in time, or with the reply's own error. On success the
 * caller calls reply_finish(), unless `reply` is NULL. */
bool client_call(const char *topic, const struct pack *body, int timeout_ms, struct reply *reply,
		 GError **error);

/* client_call() asks again if the service dies before it answers. This fails instead: it is for a
 * command that must not be done twice. */
bool client_call_once(const char *topic, const struct pack *body, int timeout_ms,
		      struct reply *reply, GError **error);

void reply_finish(struct reply *reply);
