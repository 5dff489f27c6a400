#include "ipc/log.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ipc/clock.h"

#define WINDOW_NS (60 * NS_PER_SECOND)
#define LINES_PER_WINDOW 30

static bool logs_to_journal(void)
{
	struct stat status;
	const char *stream = g_getenv("JOURNAL_STREAM");
	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	g_autofree char *ours =
		g_strdup_printf("%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return strcmp(stream, ours) == 0;
}

/* Returns whether this line may pass, and how many were held back before it. */
static bool admit(struct log_limit *limit, unsigned *held_back)
{
	static GMutex mutex;
	G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);
	int64_t now_ns = clock_now_ns();
	if (limit->lines == 0 || now_ns - limit->window_start_ns > WINDOW_NS) {
		*held_back = limit->lines - MIN(limit->lines, LINES_PER_WINDOW);
		*limit = (struct log_limit){now_ns, 0};
	}
	return ++limit->lines <= LINES_PER_WINDOW;
}

void log_write(struct log_limit *limit, int priority, const char *format, ...)
{
	unsigned held_back = 0;
	if (limit && !admit(limit, &held_back))
		return;
	g_autoptr(GString) line = g_string_new(NULL);
	if (logs_to_journal())
		g_string_append_printf(line, "<%d>", priority);
	g_string_append_printf(
		line, "%s: ", g_get_prgname() ? g_get_prgname() : program_invocation_short_name);
	if (priority == LOG_WARNING)
		g_string_append(line, "warning: ");
	va_list args;
	va_start(args, format);
	g_string_append_vprintf(line, format, args);
	va_end(args);
	if (held_back)
		g_string_append_printf(line, " (%u more like this were not logged)", held_back);
	/* Names from files and the network must not forge lines or steer a terminal. */
	for (char *at = line->str; *at; at++) {
		if (g_ascii_iscntrl(*at))
			*at = ' ';
	}
	g_string_append_c(line, '\n');
	(void)fputs(line->str, stderr);
}
