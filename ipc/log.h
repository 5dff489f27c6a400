/* Log lines on standard error, after the program's name. Under systemd they carry journal
 * priorities. Each call site is rate-limited, so a fault that repeats for months cannot fill a
 * disk. Any thread but the audio thread may log. */
#pragma once

#include <glib.h>
#include <stdint.h>
#include <syslog.h>

struct log_limit {
	int64_t window_start_ns;
	unsigned lines;
};

#define log_at(priority, ...) \
	do { \
		static struct log_limit limit; \
		log_write(&limit, priority, __VA_ARGS__); \
	} while (0)

#define log_info(...) log_at(LOG_INFO, __VA_ARGS__)
#define log_warning(...) log_at(LOG_WARNING, __VA_ARGS__)
#define log_error(...) log_at(LOG_ERR, __VA_ARGS__)

/* `limit` may be NULL, for output that is bounded anyway. */
void log_write(struct log_limit *limit, int priority, const char *format, ...) G_GNUC_PRINTF(3, 4);
