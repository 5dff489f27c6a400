#include "shm/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHM_FOLDER "/dev/shm"
#define HEADER_SIZE 64

struct header {
	struct shm_format format;
	uint64_t size;
};

struct owned_segment {
	struct shm_segment segment;
	bool on_heap; /* a private store's; else it is mapped */
};

struct shm_store {
	char *prefix; /* of the file names; NULL for a private store */
	GHashTable *segments; /* a private store's, by name */
	GMutex mutex;
};

static struct header *header_of(const struct shm_segment *segment)
{
	return (struct header *)((char *)segment->data - HEADER_SIZE);
}

static void unmap(void *data)
{
	struct shm_segment *segment = data;
	if (((struct owned_segment *)data)->on_heap)
		free(header_of(segment));
	else
		munmap(header_of(segment), HEADER_SIZE + segment->size);
	if (segment->fd >= 0)
		close(segment->fd);
}

bool shm_segment_is(const struct shm_segment *segment, const struct shm_format *format)
{
	return segment->format.magic == format->magic && segment->format.version == format->version;
}

struct shm_segment *shm_segment_ref(struct shm_segment *segment)
{
	return g_atomic_rc_box_acquire(segment);
}

void shm_segment_unref(struct shm_segment *segment)
{
	if (segment)
		g_atomic_rc_box_release_full(segment, unmap);
}

static void release(void *segment)
{
	shm_segment_unref(segment);
}

struct shm_store *shm_store_create_shared(const char *runtime_folder)
{
	char *real = realpath(runtime_folder, NULL);
	g_autofree char *hash =
		g_compute_checksum_for_string(G_CHECKSUM_SHA256, real ? real : runtime_folder, -1);
	free(real);
	struct shm_store *store = g_new0(struct shm_store, 1);
	store->prefix = g_strdup_printf("tactus-%u-%.16s-", getuid(), hash);
	return store;
}

struct shm_store *shm_store_create_private(void)
{
	struct shm_store *store = g_new0(struct shm_store, 1);
	store->segments = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, release);
	return store;
}

void shm_store_destroy(struct shm_store *store)
{
	if (!store)
		return;
	if (store->segments)
		g_hash_table_unref(store->segments);
	g_free(store->prefix);
	g_free(store);
}

/* Names come over the bus, so none may lead out of the store. */
static char *path_of(const struct shm_store *store, const char *name)
{
	char *path = g_strconcat(SHM_FOLDER "/", store->prefix, name, NULL);
	g_strdelimit(path + strlen(SHM_FOLDER "/"), "/", '_');
	return path;
}

static struct shm_segment *own(char *base, size_t size, uint64_t inode, bool on_heap)
{
	struct owned_segment *owned = g_atomic_rc_box_new0(struct owned_segment);
	*owned = (struct owned_segment){
		{.data = base + HEADER_SIZE, .size = size, .fd = -1, .inode = inode}, on_heap};
	owned->segment.format = header_of(&owned->segment)->format;
	return &owned->segment;
}

static int take_from_heap(size_t size, struct shm_segment **segment)
{
	void *base = NULL;
	int result = -posix_memalign(&base, HEADER_SIZE, HEADER_SIZE + size);
	if (result == 0)
		*segment = own(memset(base, 0, HEADER_SIZE + size), size, 0, true);
	return result;
}

static int map(int fd, size_t size, enum shm_access access, struct shm_segment **segment)
{
	int protection = access == SHM_WRITE ? PROT_READ | PROT_WRITE : PROT_READ;
	char *base = mmap(NULL, HEADER_SIZE + size, protection,
			  access == SHM_READ ? MAP_SHARED : MAP_SHARED | MAP_POPULATE, fd, 0);
	if (base == MAP_FAILED)
		return -errno;
	if (access != SHM_READ)
		(void)mlock(base, HEADER_SIZE + size);
	struct stat status = {0};
	fstat(fd, &status);
	*segment = own(base, size, status.st_ino, false);
	return 0;
}

int shm_store_allocate(struct shm_store *store, const struct shm_format *format, size_t size,
		       struct shm_segment **segment)
{
	*segment = NULL;
	int fd = -1;
	int result = 0;
	if (store->prefix) {
		fd = open(SHM_FOLDER, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
		if (fd < 0)
			return -errno;
		do
			result = -posix_fallocate(fd, 0, (off_t)(HEADER_SIZE + size));
		while (result == -EINTR);
	}
	if (result == 0)
		result = fd < 0 ? take_from_heap(size, segment) : map(fd, size, SHM_WRITE, segment);
	if (!*segment) {
		if (fd >= 0)
			close(fd);
		return result;
	}
	(*segment)->fd = fd;
	(*segment)->format = *format;
	*header_of(*segment) = (struct header){*format, size};
	return 0;
}

int shm_store_publish(struct shm_store *store, struct shm_segment *segment, const char *name)
{
	if (!store->prefix) {
		G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&store->mutex);
		g_hash_table_replace(store->segments, g_strdup(name), shm_segment_ref(segment));
		return 0;
	}
	g_autofree char *unnamed = g_strdup_printf("/proc/self/fd/%d", segment->fd);
	g_autofree char *path = path_of(store, name);
	unlink(path);
	int result = linkat(AT_FDCWD, unnamed, AT_FDCWD, path, AT_SYMLINK_FOLLOW) < 0 ? -errno : 0;
	close(segment->fd);
	segment->fd = -1;
	return result;
}

static int open_private(struct shm_store *store, const char *name, struct shm_segment **segment)
{
	G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&store->mutex);
	struct shm_segment *found = g_hash_table_lookup(store->segments, name);
	if (!found)
		return -ENOENT;
	*segment = shm_segment_ref(found);
	return 0;
}

static int open_shared(const struct shm_store *store, const char *name, enum shm_access access,
		       struct shm_segment **segment)
{
	g_autofree char *path = path_of(store, name);
	int fd = open(path, (access == SHM_WRITE ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NOFOLLOW |
				    O_NONBLOCK);
	if (fd < 0)
		return -errno;
	struct stat status;
	int result = -EPROTO;
	if (fstat(fd, &status) == 0 && status.st_uid == getuid() && status.st_size >= HEADER_SIZE)
		result = map(fd, (size_t)status.st_size - HEADER_SIZE, access, segment);
	close(fd);
	return result;
}

int shm_store_open(struct shm_store *store, const char *name, const struct shm_format *format,
		   enum shm_access access, struct shm_segment **segment)
{
	*segment = NULL;
	int result = store->prefix ? open_shared(store, name, access, segment)
				   : open_private(store, name, segment);
	if (!*segment)
		return result;
	if ((!format || shm_segment_is(*segment, format)) &&
	    header_of(*segment)->size == (*segment)->size)
		return 0;
	shm_segment_unref(*segment);
	*segment = NULL;
	return -EPROTO;
}

bool shm_store_holds(struct shm_store *store, const char *name, const struct shm_segment *segment)
{
	if (!store->prefix) {
		G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&store->mutex);
		return g_hash_table_lookup(store->segments, name) == segment;
	}
	g_autofree char *path = path_of(store, name);
	struct stat status;
	return stat(path, &status) == 0 && status.st_ino == segment->inode;
}

static bool is_unwanted(const char *name, const char *prefix, GHashTable *keep)
{
	return g_str_has_prefix(name, prefix) && !(keep && g_hash_table_contains(keep, name));
}

static void sweep_private(struct shm_store *store, const char *prefix, GHashTable *keep)
{
	G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&store->mutex);
	GHashTableIter iterator;
	void *name = NULL;
	g_hash_table_iter_init(&iterator, store->segments);
	while (g_hash_table_iter_next(&iterator, &name, NULL)) {
		if (is_unwanted(name, prefix, keep))
			g_hash_table_iter_remove(&iterator);
	}
}

void shm_store_sweep(struct shm_store *store, const char *prefix, GHashTable *keep)
{
	if (!store->prefix) {
		sweep_private(store, prefix, keep);
		return;
	}
	g_autoptr(GDir) folder = g_dir_open(SHM_FOLDER, 0, NULL);
	for (const char *file; folder && (file = g_dir_read_name(folder));) {
		if (!g_str_has_prefix(file, store->prefix))
			continue;
		const char *name = file + strlen(store->prefix);
		g_autofree char *path = path_of(store, name);
		if (is_unwanted(name, prefix, keep))
			unlink(path);
	}
}
