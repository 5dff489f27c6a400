/* A subscriber that missed the last change learns of it only from a repeat. Repeats go with
 * heartbeats: soon after a change, and then rarely, since each one wakes every subscriber. */
#pragma once

#include <stdbool.h>

#define REMINDER_LONGEST_HEARTBEATS 8

/* Zero it with each change. */
struct reminder {
	int heartbeats;
};

/* Call once for each heartbeat. */
static inline bool reminder_is_due(struct reminder *reminder)
{
	if (++reminder->heartbeats == 2 * REMINDER_LONGEST_HEARTBEATS)
		reminder->heartbeats = REMINDER_LONGEST_HEARTBEATS;
	return (reminder->heartbeats & (reminder->heartbeats - 1)) == 0;
}
