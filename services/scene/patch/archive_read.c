/* Each file is unpacked atomically and only if it is not there already, so two processes may open
 * one archive at once, and an interrupted unpacking carries on where it stopped. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ipc/file.h"
#include "model/error.h"
#include "scene/patch/archive.h"
#include "scene/patch/archive_index.h"
#include "scene/patch/patch.h"
#include "scene/patch/rtp.h"
#include "scene/patch/shelf.h"

#define CHUNK_BYTES ((size_t)256 << 10)

enum outcome {
	INFLATED,
	UNREADABLE, /* the archive is at fault */
	UNWRITABLE, /* the destination is */
};

typedef bool sink_fn(void *sink, const void *data, size_t size, GError **error);

bool archive_is_zip(const char *path)
{
	char magic[4] = {0};
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (fd < 0)
		return false;
	bool whole = pread(fd, magic, sizeof(magic), 0) == sizeof(magic);
	close(fd);
	return whole && (memcmp(magic, "PK\3\4", 4) == 0 || memcmp(magic, "PK\5\6", 4) == 0);
}

/* The limits were checked against the stated size, so no more than that is ever taken. */
static enum outcome pour(zip_file_t *file, uint64_t size, sink_fn *put, void *sink, GError **error)
{
	g_autofree char *chunk = g_malloc(CHUNK_BYTES);
	zip_int64_t count = 0;
	while ((count = zip_fread(file, chunk, CHUNK_BYTES)) > 0 && (uint64_t)count <= size) {
		if (!put(sink, chunk, (size_t)count, error))
			return UNWRITABLE;
		size -= (uint64_t)count;
	}
	if (count == 0 && size == 0)
		return INFLATED;
	error_set(error, "it is damaged: %s",
		  count < 0 ? zip_file_strerror(file) : "its size is not the one stated");
	return UNREADABLE;
}

static enum outcome inflate_entry(zip_t *zip, const struct archive_entry *entry, sink_fn *put,
				  void *sink, GError **error)
{
	zip_file_t *file = zip_fopen_index(zip, entry->index, 0);
	if (!file) {
		bool locked = zip_error_code_zip(zip_get_error(zip)) == ZIP_ER_NOPASSWD;
		error_set(error, "%s", locked ? "it is encrypted" : zip_strerror(zip));
		return UNREADABLE;
	}
	enum outcome outcome = pour(file, entry->size, put, sink, error);
	zip_fclose(file);
	return outcome;
}

static bool put_in_memory(void *bytes, const void *data, size_t size, GError **error)
{
	g_byte_array_append(bytes, data, (guint)size);
	return true;
}

static bool put_in_file(void *file, const void *data, size_t size, GError **error)
{
	return new_file_write(file, data, size, error);
}

static struct scene *read_patch(const struct archive_index *index, GError **error)
{
	g_autoptr(GByteArray) text = g_byte_array_new();
	bool fits = index->patch.size <= PATCH_MAX_BYTES ||
		    fail(error, "too large: the limit is %zu MiB", PATCH_MAX_BYTES >> 20);
	if (!fits ||
	    inflate_entry(index->zip, &index->patch, put_in_memory, text, error) != INFLATED) {
		g_prefix_error(error, "%s: %s: ", index->path, index->patch.name);
		return NULL;
	}
	g_autoptr(GBytes) bytes = g_byte_array_free_to_bytes(g_steal_pointer(&text));
	return rtp_read(bytes, index->path, error);
}

static enum outcome make_folder_for(const char *path, GError **error)
{
	g_autofree char *folder = g_path_get_dirname(path);
	struct stat status;
	bool made = g_mkdir_with_parents(folder, 0700) == 0;
	if (made && (lstat(path, &status) == 0 ? S_ISREG(status.st_mode) : errno == ENOENT))
		return INFLATED;
	if (made || errno == ENOTDIR || errno == ENAMETOOLONG) {
		error_set(error, "no file can have its name");
		return UNREADABLE;
	}
	error_set(error, "%s: cannot write: %s", folder, g_strerror(errno));
	return UNWRITABLE;
}

static enum outcome unpack_file(zip_t *zip, const struct archive_entry *entry, const char *path,
				GError **error)
{
	enum outcome outcome = make_folder_for(path, error);
	if (outcome != INFLATED)
		return outcome;
	struct new_file file;
	outcome = new_file_open(&file, path, error)
			  ? inflate_entry(zip, entry, put_in_file, &file, error)
			  : UNWRITABLE;
	if (outcome == INFLATED && !new_file_commit(&file, false, error))
		outcome = UNWRITABLE;
	new_file_finish(&file);
	return outcome;
}

/* The saved state will refer to these files, so they must outlast a power cut as it does. Once all
 * are written, that costs the disk about one wait rather than one each. */
static void make_durable(const GPtrArray *paths)
{
	for (size_t i = 0; i < paths->len; i++) {
		int fd = open(paths->pdata[i], O_RDONLY | O_CLOEXEC);
		if (fd >= 0) {
			fsync(fd);
			close(fd);
		}
	}
}

static bool unpack_files(void *data, const char *folder, GError **error)
{
	struct archive_index *index = data;
	g_autoptr(GPtrArray) written = g_ptr_array_new_with_free_func(g_free);
	for (size_t i = 0; i < index->files->len; i++) {
		const struct archive_entry *entry =
			&g_array_index(index->files, struct archive_entry, i);
		g_autofree char *path = g_build_filename(folder, entry->name, NULL);
		struct stat status;
		if (stat(path, &status) == 0 && (uint64_t)status.st_size == entry->size)
			continue;
		g_autoptr(GError) cause = NULL;
		enum outcome outcome = unpack_file(index->zip, entry, path, &cause);
		if (outcome == UNWRITABLE)
			return fail(error, "%s", cause->message);
		if (outcome == UNREADABLE)
			archive_index_warn(index, entry->name, cause->message);
		else
			g_ptr_array_add(written, g_steal_pointer(&path));
	}
	make_durable(written);
	return true;
}

static bool unpack(struct archive_index *index, struct scene *scene, GError **error)
{
	g_autofree char *digest = archive_index_digest(index);
	if (!shelf_provide(scene, digest, unpack_files, index, error)) {
		g_prefix_error(error, "%s: there is nowhere to unpack it: ", index->path);
		return false;
	}
	for (size_t i = 0; i < index->warnings->len; i++)
		g_ptr_array_add(scene->warnings, g_strdup(index->warnings->pdata[i]));
	return true;
}

struct scene *archive_read(const char *path, GError **error)
{
	struct archive_index index;
	struct scene *scene =
		archive_index_open(&index, path, error) ? read_patch(&index, error) : NULL;
	if (scene && !unpack(&index, scene, error))
		g_clear_pointer(&scene, scene_destroy);
	archive_index_finish(&index);
	return scene;
}
