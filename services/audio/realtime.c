#include "audio/realtime.h"

#include <link.h>
#include <sched.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define STACK_BYTES (256 * 1024)
#define PRIORITY 80

static bool runs_in_callback(const char *name)
{
	return !name[0] || strstr(name, "/libm.") || strstr(name, "/libc.") ||
	       strstr(name, "/libpipewire-0");
}

static int map_object(struct dl_phdr_info *object, size_t size, void *unused)
{
	uintptr_t page = (uintptr_t)getpagesize();
	for (int i = 0; runs_in_callback(object->dlpi_name) && i < object->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
		uintptr_t start = object->dlpi_addr + segment->p_vaddr;
		if (segment->p_type != PT_LOAD)
			continue;
		void *first = (void *)(start - start % page);
		if (mlock(first, segment->p_memsz + start % page) < 0)
			madvise(first, segment->p_memsz + start % page, MADV_POPULATE_READ);
	}
	return 0;
}

/* A privileged process is not held to the limit. Untouched pages cost nothing to try it with. */
static bool may_exceed(const struct rlimit *limit)
{
	size_t size = limit->rlim_cur + (size_t)getpagesize();
	void *trial =
		mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
	if (trial == MAP_FAILED)
		return false;
	bool locked = mlock2(trial, size, MLOCK_ONFAULT) == 0;
	munmap(trial, size);
	return locked;
}

void realtime_prepare_process(void)
{
	/* Under a finite limit, MCL_FUTURE would make allocations fail once it was reached. */
	struct rlimit limit;
	if (getrlimit(RLIMIT_MEMLOCK, &limit) == 0 &&
	    (limit.rlim_cur == RLIM_INFINITY || may_exceed(&limit)))
		mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT);
	dl_iterate_phdr(map_object, NULL);
}

pid_t realtime_prepare_thread(void)
{
	char stack[STACK_BYTES];
	explicit_bzero(stack, sizeof(stack));
	return gettid();
}

static bool is_realtime(pid_t thread)
{
	int policy = sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK;
	return policy == SCHED_FIFO || policy == SCHED_RR;
}

bool realtime_raise(pid_t thread)
{
	const struct sched_param parameters = {.sched_priority = PRIORITY};
	return is_realtime(thread) ||
	       sched_setscheduler(thread, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters) == 0;
}
