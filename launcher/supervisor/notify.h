/* Tells systemd when the table is ready, how it is, and that the launcher is alive. It works from
 * the main loop, so a launcher that hangs stops feeding the watchdog. */
#pragma once

#include "launcher/supervisor/service.h"

struct notifier;

/* `services` holds struct service, and must outlive it. NULL when no service manager listens; the
 * other functions accept that. */
struct notifier *notifier_create(const GPtrArray *services);
void notifier_destroy(struct notifier *notifier);

/* The table has begun to end. May be repeated. */
void notifier_stop(struct notifier *notifier);
