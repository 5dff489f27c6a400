/* The one loop that every service runs. An actor publishes state, subscribes to others' topics,
 * answers commands, sends heartbeats, and ends on SIGTERM or SIGINT.
 *
 * It runs GLib's default main context, so a service adds timers and descriptors with
 * g_timeout_add() and g_unix_fd_add(). Everything here, handlers included, happens on the thread
 * that calls actor_run(). Nothing blocks: slow work goes through offload(). */
#pragma once

#include "ipc/message.h"
#include "ipc/request.h"
#include "ipc/settings.h"
#include "ipc/topics.h"

#define ACTOR_HEARTBEAT_MS 200
/* A heartbeat that says the same as the last is sent only this often. */
#define ACTOR_QUIET_HEARTBEAT_MS (3 * ACTOR_HEARTBEAT_MS)

/* Exit statuses that mean something to the launcher. */
#define EXIT_CANNOT_START \
	78 /* the settings or the machine are at fault: fatal on the first start */
#define EXIT_QUIT_TABLE 79 /* a person asked to quit */

struct actor;

struct actor_handler {
	const char *topic;
	void (*handle)(void *data, const struct message *message);
};

struct actor_command {
	const char *topic;
	void (*handle)(void *data, struct request *request);
};

enum health {
	HEALTH_STARTING,
	HEALTH_RUNNING, /* it does its job */
	HEALTH_WAITING, /* for something outside Tactus, such as PipeWire */
	HEALTH_STUCK, /* no heartbeat is sent, so the launcher will replace the process */
};

struct actor_spec {
	const char *name;
	const struct actor_handler *handlers;
	size_t handler_count;
	const struct actor_command *commands;
	size_t command_count;
	/* Someone has just subscribed: publish the state. May be NULL. */
	void (*on_subscriber)(void *data);
	/* Called for each heartbeat. What it packs appears in `tactus status --json` under the
	 * service's name. A "problem" text there makes the table unhealthy. NULL sends none. */
	enum health (*report)(void *data, struct pack *status);
	/* A signal asks it to end; it calls actor_quit() when ready. NULL ends at once. */
	void (*on_stop)(void *data);
};

#define ACTOR_HANDLERS(table) .handlers = (table), .handler_count = G_N_ELEMENTS(table)
#define ACTOR_COMMANDS(table) .commands = (table), .command_count = G_N_ELEMENTS(table)

/* Reads the settings from the environment and dials what the handlers need. */
struct actor *actor_create(const struct actor_spec *spec, void *data);
void actor_destroy(struct actor *actor);

/* Opens the service's own endpoints. An actor that only listens to others does without. */
bool actor_listen(struct actor *actor, GError **error);

/* Returns the status given to actor_quit(), or 0 after a signal. */
int actor_run(struct actor *actor);
void actor_quit(struct actor *actor, int status);

/* Logs why the service cannot start, and returns EXIT_CANNOT_START. */
int actor_cannot_start(const GError *error);

const struct settings *actor_settings(const struct actor *actor);

/* For components with handlers of their own. A topic that ends in "." takes all of a service's. */
void actor_subscribe(struct actor *actor, const struct actor_handler *handler, void *data);

/* The same, from the first host that runs the service, although this one runs it too. */
void actor_subscribe_to_leader(struct actor *actor, const struct actor_handler *handler,
			       void *data);

/* `body` may be NULL in all that follow. */
void actor_publish(struct actor *actor, const char *topic, const struct pack *body);

/* Sends a command, which waits in a bounded queue while its service is down. It is never repeated,
 * and may be lost with the service. `on_reply` may be NULL, and is not called for a lost one. */
void actor_send(struct actor *actor, const char *topic, const struct pack *body,
		void (*on_reply)(void *data, const struct message *reply), void *data);

/* Sends a heartbeat now, because the health has changed. */
void actor_report(struct actor *actor);

/* From now on no heartbeat is left out for saying the same as the last. */
void actor_report_steadily(struct actor *actor);
