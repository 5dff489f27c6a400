/* One supervised process, through all its lives. */
#pragma once

#include "ipc/message.h"
#include "launcher/supervisor/roster.h"

struct service;

struct service_events {
	void (*changed)(void *data);
	/* It asks that the whole table end with this exit status. */
	void (*ends_table)(void *data, int status);
};

struct service *service_create(const struct service_spec *spec, const struct service_events *events,
			       void *data);
void service_destroy(struct service *service);

/* When `service` ends and `standby` is ready, the standby's process becomes the service's. That
 * happens only after the old process has been reaped, so the two never work at once. */
void service_set_standby(struct service *service, struct service *standby);

const struct service_spec *service_spec(const struct service *service);
GPid service_pid(const struct service *service);

/* Wanted, it is started and kept alive. Unwanted, it is asked to end, then killed. */
void service_want(struct service *service, bool wanted);
bool service_is_wanted(const struct service *service);

/* Ends the present process in good order, and starts another at once. */
void service_restart(struct service *service);

void service_heartbeat(struct service *service, const msgpack_object *body);

/* Call often. `excused_ns` is how long the launcher itself has just been held up. */
void service_watch(struct service *service, int64_t excused_ns);

/* As `tactus status` shows it. */
const char *service_state(const struct service *service);
bool service_is_running(const struct service *service);
int service_restarts(const struct service *service);

/* What its last heartbeat reported, or NULL, and how long ago that was. */
const msgpack_object *service_status(const struct service *service, int64_t *age_ns);

/* Its entry in the list of services. */
void service_pack(const struct service *service, struct pack *pack);
