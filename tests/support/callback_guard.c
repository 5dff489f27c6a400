/* Preloaded into tactus-audio, this wraps the filter's process callback and counts what a real-time
 * thread must not do. The counts, and the CPU time of the latest cycles, are kept in the file that
 * CALLBACK_GUARD_FILE names. With CALLBACK_GUARD_MISBEHAVE the wrapper itself does each forbidden
 * thing, which shows that the guard sees them. A test sets `freeze` to stop the callback. */
#include <dlfcn.h>
#include <fcntl.h>
#include <pipewire/filter.h>
#include <pipewire/pipewire.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#define TIMED_CYCLES 65536

struct counts {
	uint64_t cycles;
	uint64_t allocations;
	uint64_t locks;
	uint64_t calls; /* into the kernel */
	uint64_t sleeps;
	uint64_t page_faults;
	uint64_t freeze;
	uint64_t cpu_ns[TIMED_CYCLES];
};

static struct counts *counts;
static struct pw_filter_events wrapped;
static void (*real_process)(void *data, struct spa_io_position *position);
static bool misbehaves;
static __thread bool inside __attribute__((tls_model("initial-exec")));

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses,readability-inconsistent-declaration-parameter-name)
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *memory);

#define COUNT(what) ((void)(inside && counts->what++))

void *malloc(size_t size)
{
	COUNT(allocations);
	return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
	COUNT(allocations);
	return __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
	COUNT(allocations);
	return __libc_realloc(memory, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
	COUNT(allocations);
	return __libc_memalign(alignment, size);
}

void free(void *memory)
{
	COUNT(allocations);
	__libc_free(memory);
}

#define REAL(name) \
	static __typeof__(name) *real; \
	if (!real) \
	*(void **)&real = dlsym(RTLD_NEXT, #name)

#define GUARD(what, type, name, parameters, arguments) \
	type name parameters \
	{ \
		REAL(name); \
		COUNT(what); \
		return real arguments; \
	}

void g_mutex_lock(void *mutex);

// clang-format off
GUARD(locks, int, pthread_mutex_lock, (pthread_mutex_t *mutex), (mutex))
GUARD(locks, int, pthread_rwlock_rdlock, (pthread_rwlock_t *lock), (lock))
GUARD(locks, int, pthread_rwlock_wrlock, (pthread_rwlock_t *lock), (lock))
GUARD(locks, void, g_mutex_lock, (void *mutex), (mutex))
GUARD(calls, ssize_t, write, (int fd, const void *data, size_t size), (fd, data, size))
GUARD(calls, ssize_t, read, (int fd, void *data, size_t size), (fd, data, size))
GUARD(calls, int, munmap, (void *address, size_t size), (address, size))
// clang-format on
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses,readability-inconsistent-declaration-parameter-name)

static void misbehave(void)
{
	static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
	void *volatile memory = malloc(1);
	free(memory);
	pthread_mutex_lock(&mutex);
	pthread_mutex_unlock(&mutex);
	usleep(100);
	volatile char *page =
		mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	page[0] = 1;
	munmap((void *)page, 1);
}

static uint64_t thread_cpu_ns(void)
{
	struct timespec now;
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static void guarded_process(void *data, struct spa_io_position *position)
{
	while (*(volatile uint64_t *)&counts->freeze == (uint64_t)getpid())
		usleep(10000);
	struct rusage before;
	struct rusage after;
	getrusage(RUSAGE_THREAD, &before);
	uint64_t start_ns = thread_cpu_ns();
	inside = true;
	real_process(data, position);
	if (misbehaves)
		misbehave();
	inside = false;
	uint64_t cpu_ns = thread_cpu_ns() - start_ns;
	getrusage(RUSAGE_THREAD, &after);
	counts->sleeps += (uint64_t)(after.ru_nvcsw - before.ru_nvcsw);
	counts->page_faults +=
		(uint64_t)(after.ru_minflt + after.ru_majflt - before.ru_minflt - before.ru_majflt);
	counts->cpu_ns[counts->cycles++ % TIMED_CYCLES] = cpu_ns;
}

void pw_filter_add_listener(struct pw_filter *filter, struct spa_hook *listener,
			    const struct pw_filter_events *events, void *data)
{
	REAL(pw_filter_add_listener);
	const char *path = getenv("CALLBACK_GUARD_FILE");
	int fd = path ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600) : -1;
	if (fd < 0 || ftruncate(fd, sizeof(*counts)) < 0)
		abort();
	counts = mmap(NULL, sizeof(*counts), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd,
		      0);
	close(fd);
	misbehaves = getenv("CALLBACK_GUARD_MISBEHAVE");
	real_process = events->process;
	wrapped = *events;
	wrapped.process = guarded_process;
	real(filter, listener, &wrapped, data);
}
