/* Notices when NNG has deadlocked within this process.
 *
 * In NNG 1.5.2, closing a TLS connection in the middle of a transfer can block its one clean-up
 * thread for good. The process then looks well, but no connection of it that breaks is ever made
 * again. The only cure is a new process, so an actor whose canary has died stops its heartbeat. */
#pragma once

#include <stdbool.h>

struct canary;

/* A thread of its own closes a connection every `period_ms`, which needs that clean-up thread. */
struct canary *canary_create(int period_ms);
void canary_destroy(struct canary *canary);

/* Call about once a period. Counting calls, and not time, excuses a process that was suspended. */
bool canary_is_dead(struct canary *canary);
