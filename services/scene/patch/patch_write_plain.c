/* What the patch would not find from its new place is copied to Samples/ beside it. No file is
 * replaced, and no name is taken that already leads to another sound, so the other patches in that
 * folder are not affected. */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "ipc/file.h"
#include "model/error.h"
#include "scene/patch/bundle.h"
#include "scene/patch/patch_write.h"
#include "scene/patch/shelf.h"

#define CHUNK_BYTES ((size_t)256 << 10)
#define MAX_ATTEMPTS 10000

struct destination {
	const char *folder;
	struct locator *locator;
};

static bool copy_contents(int fd, const char *source, struct new_file *file, GError **error)
{
	g_autofree char *chunk = g_malloc(CHUNK_BYTES);
	ssize_t count = 0;
	while ((count = TEMP_FAILURE_RETRY(read(fd, chunk, CHUNK_BYTES))) > 0) {
		if (!new_file_write(file, chunk, (size_t)count, error))
			return false;
	}
	return count == 0 || fail(error, "%s: %s", source, g_strerror(errno));
}

static bool copy_file(const char *source, const char *path, GError **error)
{
	g_autofree char *folder = g_path_get_dirname(path);
	if (g_mkdir_with_parents(folder, 0777) < 0)
		return fail(error, "%s: cannot write: %s", folder, g_strerror(errno));
	int fd = open(source, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return fail(error, "%s: %s", source, g_strerror(errno));
	struct new_file file;
	bool copied = new_file_open(&file, path, error) &&
		      copy_contents(fd, source, &file, error) &&
		      new_file_commit(&file, true, error);
	new_file_finish(&file);
	close(fd);
	return copied;
}

static char *copy_path(const struct destination *destination, const char *prefix, const char *inner)
{
	return g_build_filename(destination->folder, LOCATE_SAMPLES_FOLDER, prefix, inner, NULL);
}

static bool is_vacant(const char *path)
{
	return access(path, F_OK) < 0 && errno != ENOTDIR;
}

/* Two banks can read alike and still differ in the files beside them. */
static bool stands_for(const char *found, const struct parcel *parcel)
{
	return found && (parcel->is_bank ? cargo_files_identical(found, parcel->path)
					 : cargo_files_equal(found, parcel->path));
}

static bool has_room(const struct destination *destination, const struct parcel *parcel,
		     const char *prefix)
{
	g_autofree char *name = g_strconcat(prefix, parcel->layout->pdata[0], NULL);
	g_autofree char *own = copy_path(destination, "", name);
	g_autofree char *found =
		locator_find_at_path(destination->locator, destination->folder, name);
	bool room = !found || g_str_equal(found, own) || stands_for(found, parcel);
	for (size_t i = 0; room && i < parcel->layout->len; i++) {
		g_autofree char *path = copy_path(destination, prefix, parcel->layout->pdata[i]);
		room = is_vacant(path) || cargo_files_equal(path, parcel->sources->pdata[i]);
	}
	return room;
}

static bool copy_parcel(const struct saving *saving, const struct destination *destination,
			struct parcel *parcel, GError **error)
{
	parcel_wrap(parcel, saving->settings, saving->warnings);
	g_autofree char *prefix = parcel_prefix(saving->name, 0);
	for (int attempt = 1; !has_room(destination, parcel, prefix); attempt++) {
		if (attempt == MAX_ATTEMPTS)
			return fail(error, "%s/%s: there is no room for \"%s\" in it",
				    destination->folder, LOCATE_SAMPLES_FOLDER, parcel->name);
		g_free(prefix);
		prefix = parcel_prefix(saving->name, attempt);
	}
	for (size_t i = 0; i < parcel->layout->len; i++) {
		g_autofree char *path = copy_path(destination, prefix, parcel->layout->pdata[i]);
		if (is_vacant(path) && !copy_file(parcel->sources->pdata[i], path, error))
			return false;
	}
	parcel_settle(parcel, prefix, saving->warnings);
	return true;
}

/* A file on the shelf may be pruned, even if a search from here happens to reach it now. */
static bool is_in_reach(const struct destination *destination, const struct parcel *parcel)
{
	g_autofree char *found =
		locator_find(destination->locator, destination->folder, parcel->name);
	return stands_for(found, parcel) && !shelf_has(found);
}

/* Returns how many it copied, or -1. */
static int copy_unreachable(const struct saving *saving, const char *folder, GError **error)
{
	struct destination destination = {folder, locator_create(saving->settings)};
	g_autoptr(GPtrArray) lost = g_ptr_array_new();
	for (size_t i = 0; i < saving->parcels->len; i++) {
		struct parcel *parcel = saving->parcels->pdata[i];
		if (parcel->layout->len == 0 && !is_in_reach(&destination, parcel))
			g_ptr_array_add(lost, parcel);
	}
	bool copied = true;
	for (size_t i = 0; copied && i < lost->len; i++)
		copied = copy_parcel(saving, &destination, lost->pdata[i], error);
	locator_destroy(destination.locator);
	return copied ? (int)lost->len : -1;
}

/* A copy can shadow a file that was within reach before it, so this goes on until none is made. */
static bool bring_files(const struct saving *saving, const char *path, GError **error)
{
	g_autofree char *absolute = g_canonicalize_filename(path, NULL);
	g_autofree char *folder = g_path_get_dirname(absolute);
	int copied = 1;
	while (copied > 0)
		copied = copy_unreachable(saving, folder, error);
	return copied == 0;
}

bool saving_write_plain(const struct saving *saving, GError **error)
{
	g_autofree char *path = bundle_patch_file(saving->path, error);
	if (!path)
		return false;
	struct new_file file;
	bool ready = new_file_open(&file, path, error) && bring_files(saving, path, error);
	g_autoptr(GBytes) text = ready ? saving_format(saving, error) : NULL;
	bool written = text &&
		       new_file_write(&file, g_bytes_get_data(text, NULL), g_bytes_get_size(text),
				      error) &&
		       new_file_commit(&file, true, error);
	new_file_finish(&file);
	return written;
}
