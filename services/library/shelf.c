#include "library/shelf.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ipc/locate.h"
#include "ipc/manifest.h"
#include "ipc/needs.h"
#include "model/error.h"

/* Both tables are only caches: past this they start again. */
#define MOST_REMEMBERED 200000

struct shelf {
	const struct settings *settings;
	GHashTable *hashes; /* a version of a file, to its SHA-256 */
	GHashTable *listed; /* a request's file and a SHA-256, to the path */
};

struct shelf *shelf_create(const struct settings *settings)
{
	struct shelf *shelf = g_new0(struct shelf, 1);
	shelf->settings = settings;
	shelf->hashes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	shelf->listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	return shelf;
}

void shelf_destroy(struct shelf *shelf)
{
	g_hash_table_unref(shelf->listed);
	g_hash_table_unref(shelf->hashes);
	g_free(shelf);
}

static char *listing_key(const struct asset_request *request, const char *sha256)
{
	return g_strjoin("\n", request->folder, request->file, sha256, NULL);
}

static bool describe(struct shelf *shelf, const char *path, struct manifest_file *file,
		     GError **error)
{
	struct stat status;
	if (stat(path, &status) < 0 || !S_ISREG(status.st_mode) ||
	    status.st_size > MANIFEST_MAX_FILE_BYTES)
		return fail(error, "%s: not a regular file of at most 16 GiB", path);
	g_autofree char *version = g_strdup_printf(
		"%s\n%ju %jd %jd.%ld", path, (uintmax_t)status.st_ino, (intmax_t)status.st_size,
		(intmax_t)status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
	const char *known = g_hash_table_lookup(shelf->hashes, version);
	file->size = status.st_size;
	file->sha256 = known ? g_strdup(known) : manifest_hash_file(path, error);
	if (file->sha256 && !known)
		g_hash_table_insert(shelf->hashes, g_steal_pointer(&version),
				    g_strdup(file->sha256));
	return file->sha256 != NULL;
}

/* The length of the folder, with its last slash, that all the paths are in. */
static size_t common_length(const GPtrArray *paths)
{
	const char *first = paths->pdata[0];
	size_t length = (size_t)(strrchr(first, '/') - first) + 1;
	for (size_t i = 1; i < paths->len; i++) {
		while (length > 1 &&
		       (first[length - 1] != '/' || strncmp(first, paths->pdata[i], length) != 0))
			length--;
	}
	return length;
}

static GPtrArray *find_paths(const struct shelf *shelf, const struct asset_request *request,
			     GError **error)
{
	g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
	struct locator *locator = locator_create(shelf->settings);
	char *path = locator_find(locator, request->folder, request->file);
	locator_destroy(locator);
	if (path && request->kind != ASSET_LOOP &&
	    !needs_ask(path, shelf->settings, paths, error)) {
		g_free(path);
		return NULL;
	}
	if (path)
		g_ptr_array_insert(paths, 0, path);
	return g_steal_pointer(&paths);
}

bool shelf_list(struct shelf *shelf, const struct asset_request *request, struct pack *reply,
		GError **error)
{
	if (g_hash_table_size(shelf->listed) + g_hash_table_size(shelf->hashes) > MOST_REMEMBERED) {
		g_hash_table_remove_all(shelf->listed);
		g_hash_table_remove_all(shelf->hashes);
	}
	g_autoptr(GPtrArray) paths = find_paths(shelf, request, error);
	if (!paths)
		return false;
	g_autoptr(GArray) manifest = manifest_create();
	size_t common = paths->len ? common_length(paths) : 0;
	for (size_t i = 0; i < paths->len; i++) {
		const char *path = paths->pdata[i];
		struct manifest_file file = {0};
		if (!describe(shelf, path, &file, error))
			return false;
		file.name = g_strdup(path + common);
		g_array_append_val(manifest, file);
		g_hash_table_replace(shelf->listed, listing_key(request, file.sha256),
				     g_strdup(path));
	}
	manifest_pack(reply, manifest);
	return true;
}

bool shelf_read(struct shelf *shelf, const struct asset_request *request, const char *sha256,
		int64_t offset, struct pack *reply, GError **error)
{
	g_autofree char *key = listing_key(request, sha256);
	const char *path = g_hash_table_lookup(shelf->listed, key);
	if (!path)
		return fail(error, "no such file has been listed for \"%s\"", request->file);
	g_autofree char *chunk = g_malloc(LIBRARY_CHUNK_BYTES);
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	ssize_t count = fd < 0 ? -1 : pread(fd, chunk, LIBRARY_CHUNK_BYTES, offset);
	if (count < 0)
		error_set(error, "%s: %s", path, g_strerror(errno));
	else
		pack_bytes(reply, "data", chunk, (size_t)count);
	if (fd >= 0)
		close(fd);
	return count >= 0;
}
