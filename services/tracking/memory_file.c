/* An arrival is saved before it is heard, so the file is overwritten in one call: making and
 * renaming a new one takes half a millisecond. It starts with the size, since it never shrinks. */
#include "tracking/memory_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/uio.h>

#include "ipc/clock.h"
#include "ipc/file.h"
#include "ipc/log.h"
#include "ipc/paths.h"
#include "tracking/memory.h"

#define MAX_BYTES ((size_t)16 << 20)

static void warn_of_forgetting(int cause)
{
	log_warning("a restart would forget which objects are tracked: %s", g_strerror(cause));
}

static bool restore(struct surface *surface, GBytes *bytes)
{
	size_t length = 0;
	const char *data = g_bytes_get_data(bytes, &length);
	uint32_t size = 0;
	if (length < sizeof(size))
		return length == 0;
	memcpy(&size, data, sizeof(size));
	return size <= length - sizeof(size) &&
	       memory_restore(surface, data + sizeof(size), size, clock_now_ns());
}

int memory_file_open(struct surface *surface)
{
	g_autofree char *path = paths_runtime("tracking.state");
	g_autoptr(GBytes) bytes = file_read(path, MAX_BYTES, NULL);
	if (bytes && !restore(surface, bytes))
		log_warning("%s is damaged; objects are tracked again once they move", path);
	int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0)
		warn_of_forgetting(errno);
	return fd;
}

void memory_file_save(int fd, const struct surface *surface)
{
	if (fd < 0)
		return;
	struct pack state;
	pack_init(&state);
	memory_pack(&state, surface);
	uint32_t size = state.bytes->len;
	const struct iovec parts[] = {{&size, sizeof(size)}, {state.bytes->data, size}};
	ssize_t written = pwritev(fd, parts, G_N_ELEMENTS(parts), 0);
	if (written != (ssize_t)(sizeof(size) + size))
		warn_of_forgetting(written < 0 ? errno : ENOSPC);
	pack_finish(&state);
}
