/* Preloaded into a table, this supplies faults that no file or command can:
 * - libsndfile crashes on a file whose name holds "crash", and hangs on one that holds "hang";
 * - the wall clock is off by the seconds in the file that SABOTEUR_CLOCK names. */
#include <dlfcn.h>
#include <fcntl.h>
#include <signal.h>
#include <sndfile.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static const volatile int64_t *offset_seconds;
static int (*real_clock_gettime)(clockid_t clock, struct timespec *time);

__attribute__((constructor)) static void set_up(void)
{
	const char *path = getenv("SABOTEUR_CLOCK");
	int fd = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
	if (fd < 0)
		return;
	offset_seconds = mmap(NULL, sizeof(*offset_seconds), PROT_READ, MAP_SHARED, fd, 0);
	close(fd);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
int clock_gettime(clockid_t clock, struct timespec *time)
{
	if (!real_clock_gettime)
		*(void **)&real_clock_gettime = dlsym(RTLD_NEXT, "clock_gettime");
	int result = real_clock_gettime(clock, time);
	if (offset_seconds && (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE))
		time->tv_sec += *offset_seconds;
	return result;
}

int gettimeofday(struct timeval *restrict time, void *restrict zone)
{
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	*time = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
	return 0;
}

time_t time(time_t *out)
{
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	if (out)
		*out = now.tv_sec;
	return now.tv_sec;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

SNDFILE *sf_open(const char *path, int mode, SF_INFO *sfinfo)
{
	if (strstr(path, "crash"))
		raise(SIGSEGV);
	while (strstr(path, "hang"))
		pause();
	SNDFILE *(*real)(const char *, int, SF_INFO *) = NULL;
	*(void **)&real = dlsym(RTLD_NEXT, "sf_open");
	return real(path, mode, sfinfo);
}
