#include "ipc/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "model/error.h"

#define NEW_FILE_PREFIX ".tactus-part-"

static GBytes *read_open(int fd, const char *path, size_t limit, GError **error)
{
	struct stat status;
	if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode)) {
		error_set(error, "%s: not a regular file", path);
		return NULL;
	}
	size_t size = (size_t)status.st_size;
	if (size > limit) {
		error_set(error, "%s: too large: the limit is %zu MiB", path, limit >> 20);
		return NULL;
	}
	char *data = g_malloc(size + 1);
	size_t done = 0;
	ssize_t count = 1;
	for (; done < size && count > 0; done += (size_t)MAX(count, 0))
		count = TEMP_FAILURE_RETRY(read(fd, data + done, size - done));
	if (count < 0) {
		error_set(error, "%s: %s", path, g_strerror(errno));
		g_free(data);
		return NULL;
	}
	data[done] = 0;
	return g_bytes_new_take(data, done);
}

GBytes *file_read(const char *path, size_t limit, GError **error)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (fd < 0) {
		error_set(error, "%s: %s", path, g_strerror(errno));
		return NULL;
	}
	GBytes *bytes = read_open(fd, path, limit, error);
	close(fd);
	return bytes;
}

static bool fail_writing(const struct new_file *file, GError **error)
{
	return fail(error, "%s: cannot write: %s", file->path, g_strerror(errno));
}

bool new_file_open(struct new_file *file, const char *path, GError **error)
{
	struct stat old;
	bool replaces = stat(path, &old) == 0;
	/* A symbolic link stays one, and the file behind it is replaced. */
	char *real = replaces ? realpath(path, NULL) : NULL;
	*file = (struct new_file){.fd = -1, .path = g_strdup(real ? real : path)};
	free(real);
	if (replaces && S_ISCHR(old.st_mode)) {
		file->fd = open(path, O_WRONLY | O_CLOEXEC);
		return file->fd >= 0 || fail_writing(file, error);
	}
	if (replaces && !S_ISREG(old.st_mode))
		return fail(error, "%s: cannot write: not a regular file", path);
	g_autofree char *folder = g_path_get_dirname(file->path);
	file->temporary = g_build_filename(folder, NEW_FILE_PREFIX "XXXXXX", NULL);
	file->fd = g_mkstemp_full(file->temporary, O_RDWR | O_CLOEXEC, 0666);
	if (file->fd < 0) {
		fail_writing(file, error);
		g_clear_pointer(&file->temporary, g_free);
		return false;
	}
	if (replaces)
		fchmod(file->fd, old.st_mode & 0777);
	return true;
}

bool new_file_write(struct new_file *file, const void *data, size_t size, GError **error)
{
	for (size_t done = 0; done < size;) {
		ssize_t count =
			TEMP_FAILURE_RETRY(write(file->fd, (const char *)data + done, size - done));
		if (count < 0)
			return fail_writing(file, error);
		done += (size_t)count;
	}
	return true;
}

bool new_file_commit(struct new_file *file, bool durable, GError **error)
{
	if (!file->temporary)
		return true;
	if ((durable && fsync(file->fd) < 0) || rename(file->temporary, file->path) < 0)
		return fail_writing(file, error);
	g_clear_pointer(&file->temporary, g_free);
	g_autofree char *folder = g_path_get_dirname(file->path);
	int fd = durable ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
	return true;
}

void new_file_finish(struct new_file *file)
{
	if (file->fd >= 0)
		close(file->fd);
	if (file->temporary)
		unlink(file->temporary);
	g_free(file->temporary);
	g_free(file->path);
}

bool file_write(const char *path, const void *data, size_t size, bool durable, GError **error)
{
	struct new_file file;
	bool written = new_file_open(&file, path, error) &&
		       new_file_write(&file, data, size, error) &&
		       new_file_commit(&file, durable, error);
	new_file_finish(&file);
	return written;
}

void new_file_sweep(const char *folder)
{
	g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
	for (const char *name; entries && (name = g_dir_read_name(entries));) {
		g_autofree char *path = g_build_filename(folder, name, NULL);
		if (g_str_has_prefix(name, NEW_FILE_PREFIX))
			unlink(path);
	}
}
