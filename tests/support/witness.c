/* witness: prints "START_NS END_NS" whenever a processor of this machine stands still, as a virtual
 * one does now and then. It touches nothing of PipeWire or Tactus, so neither can cause a line. */
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ipc/clock.h"

#define PERIOD_US 2000
#define STALL_NS (10 * NS_PER_MS)

static void *watch(void *processor)
{
	cpu_set_t one;
	CPU_ZERO(&one);
	CPU_SET((size_t)processor, &one);
	sched_setaffinity(0, sizeof(one), &one);
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 95});
	for (int64_t before_ns = clock_now_ns();;) {
		usleep(PERIOD_US);
		int64_t now_ns = clock_now_ns();
		if (now_ns - before_ns > STALL_NS)
			dprintf(STDOUT_FILENO, "%jd %jd\n", (intmax_t)before_ns, (intmax_t)now_ns);
		before_ns = now_ns;
	}
	return NULL;
}

int main(void)
{
	cpu_set_t all;
	sched_getaffinity(0, sizeof(all), &all);
	for (size_t processor = 0; processor < CPU_SETSIZE; processor++) {
		pthread_t thread;
		if (CPU_ISSET(processor, &all) &&
		    pthread_create(&thread, NULL, watch, (void *)processor) != 0)
			return 1;
	}
	mlockall(MCL_CURRENT | MCL_ONFAULT);
	return pause();
}
