#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zip.h>

#include "ipc/file.h"
#include "model/error.h"
#include "scene/patch/archive.h"

#define ENTRY_MODE ((zip_uint32_t)(S_IFREG | 0644) << 16)

/* Takes the source. */
static bool add(zip_t *zip, const char *name, zip_source_t *source, zip_int32_t method)
{
	zip_int64_t index = source ? zip_file_add(zip, name, source, ZIP_FL_ENC_UTF_8) : -1;
	if (index < 0) {
		zip_source_free(source);
		return false;
	}
	zip_file_set_external_attributes(zip, (zip_uint64_t)index, 0, ZIP_OPSYS_UNIX, ENTRY_MODE);
	return zip_set_file_compression(zip, (zip_uint64_t)index, method, 0) == 0;
}

/* Sound hardly deflates, and what is stored cannot exceed the reader's limit on inflation. */
static bool fill(zip_t *zip, const char *patch_entry, GBytes *patch, const GArray *files,
		 GError **error)
{
	size_t size = 0;
	const void *text = g_bytes_get_data(patch, &size);
	if (!add(zip, patch_entry, zip_source_buffer(zip, text, size, 0), ZIP_CM_DEFLATE))
		return fail(error, "%s", zip_strerror(zip));
	for (size_t i = 0; i < files->len; i++) {
		const struct archive_file *file = &g_array_index(files, struct archive_file, i);
		if (!add(zip, file->entry, zip_source_file(zip, file->source, 0, 0), ZIP_CM_STORE))
			return fail(error, "%s: %s", file->source, zip_strerror(zip));
	}
	return true;
}

static bool check_files(GBytes *patch, const GArray *files, GError **error)
{
	uint64_t total = g_bytes_get_size(patch);
	for (size_t i = 0; i < files->len; i++) {
		const char *source = g_array_index(files, struct archive_file, i).source;
		struct stat status;
		if (access(source, R_OK) < 0 || stat(source, &status) < 0)
			return fail(error, "%s: %s", source, g_strerror(errno));
		total += (uint64_t)status.st_size;
	}
	if (files->len >= ARCHIVE_MAX_ENTRIES || total > ARCHIVE_MAX_BYTES)
		return fail(error, "too large: the limits are %d files and %d GiB",
			    ARCHIVE_MAX_ENTRIES, (int)(ARCHIVE_MAX_BYTES >> 30));
	return true;
}

/* libzip puts a file of its own in the temporary's place, so that is opened anew to be synced. */
static bool write_zip(struct new_file *file, const char *patch_entry, GBytes *patch,
		      const GArray *files, GError **error)
{
	zip_t *zip = file->temporary ? zip_open(file->temporary, ZIP_TRUNCATE, NULL) : NULL;
	if (!zip)
		return fail(error, "not a regular file");
	if (!fill(zip, patch_entry, patch, files, error) ||
	    !(zip_close(zip) == 0 || fail(error, "%s", zip_strerror(zip)))) {
		zip_discard(zip);
		return false;
	}
	close(file->fd);
	file->fd = open(file->temporary, O_RDONLY | O_CLOEXEC);
	return file->fd >= 0 || fail(error, "%s", g_strerror(errno));
}

bool archive_write(const char *path, const char *patch_entry, GBytes *patch, const GArray *files,
		   GError **error)
{
	struct new_file file;
	bool written = new_file_open(&file, path, error);
	if (written && !(check_files(patch, files, error) &&
			 write_zip(&file, patch_entry, patch, files, error))) {
		g_prefix_error(error, "%s: cannot write: ", path);
		written = false;
	}
	written = written && new_file_commit(&file, true, error);
	new_file_finish(&file);
	return written;
}
