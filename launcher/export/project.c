/* Everything is made in a hidden folder beside the project, and moved out of it at the end. */
#include "launcher/export/project.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <zip.h>

#include "ipc/file.h"
#include "launcher/export/bounce.h"
#include "launcher/export/flp.h"
#include "model/error.h"

#define ZIP_LEVEL 1

struct staging {
	char *folder;
	char *target_folder;
	GPtrArray *names; /* what is to leave the folder, the project last */
};

static bool check_targets(const struct staging *staging, GError **error)
{
	for (size_t i = 0; i < staging->names->len; i++) {
		g_autofree char *path =
			g_build_filename(staging->target_folder, staging->names->pdata[i], NULL);
		if (g_file_test(path, G_FILE_TEST_EXISTS) &&
		    !g_file_test(path, G_FILE_TEST_IS_REGULAR))
			return fail(error, "%s: cannot write: not a regular file", path);
	}
	return true;
}

static bool move_out(const struct staging *staging, GError **error)
{
	for (size_t i = 0; i < staging->names->len; i++) {
		const char *name = staging->names->pdata[i];
		g_autofree char *from = g_build_filename(staging->folder, name, NULL);
		g_autofree char *to = g_build_filename(staging->target_folder, name, NULL);
		if (g_rename(from, to) == 0)
			continue;
		error_set(error, "%s: cannot write: %s", to, g_strerror(errno));
		while (i-- > 0) {
			g_autofree char *moved = g_build_filename(staging->target_folder,
								  staging->names->pdata[i], NULL);
			g_unlink(moved);
		}
		return false;
	}
	return true;
}

static void remove_folder(const char *folder)
{
	g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
	for (const char *name; entries && (name = g_dir_read_name(entries));) {
		g_autofree char *path = g_build_filename(folder, name, NULL);
		g_unlink(path);
	}
	g_rmdir(folder);
}

static bool add_to_zip(zip_t *zip, const char *folder, const char *name)
{
	g_autofree char *path = g_build_filename(folder, name, NULL);
	g_autofree char *entry = g_utf8_make_valid(name, -1);
	zip_source_t *source = zip_source_file(zip, path, 0, -1);
	zip_int64_t index = source ? zip_file_add(zip, entry, source, ZIP_FL_ENC_UTF_8) : -1;
	if (index < 0)
		zip_source_free(source);
	return index >= 0 &&
	       zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, ZIP_LEVEL) == 0;
}

/* FL Studio's zipped project is flat: the project and its samples side by side. */
static bool write_zip(const struct song *song, const char *folder, const char *project_name,
		      const char *zip_name, GError **error)
{
	g_autofree char *path = g_build_filename(folder, zip_name, NULL);
	zip_t *zip = zip_open(path, ZIP_CREATE | ZIP_EXCL, NULL);
	if (!zip)
		return fail(error, "%s: cannot write: %s", zip_name, g_strerror(errno));
	bool added = add_to_zip(zip, folder, project_name);
	for (size_t i = 0; added && i < song->channels->len; i++)
		added = add_to_zip(zip, folder, SONG_AT(song, channel, i)->file);
	if (added && zip_close(zip) == 0)
		return true;
	error_set(error, "%s: cannot write: %s", zip_name, zip_strerror(zip));
	zip_discard(zip);
	return false;
}

static bool write_flp(const struct song *song, const char *folder, const char *name, GError **error)
{
	g_autofree char *path = g_build_filename(folder, name, NULL);
	g_autoptr(GBytes) bytes = flp_encode(song);
	return file_write(path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), false,
			  error);
}

bool project_write(struct song *song, const struct piece *piece, const char *path, bool zipped,
		   struct progress *progress, GError **error)
{
	g_autofree char *name = g_path_get_basename(path);
	g_autofree char *target_folder = g_path_get_dirname(path);
	g_autofree char *folder = g_build_filename(target_folder, ".tactus-export-XXXXXX", NULL);
	g_autofree char *project_name =
		zipped ? g_strdup_printf("%.*s.flp", (int)(strrchr(name, '.') - name), name)
		       : g_strdup(name);
	g_autoptr(GPtrArray) names = g_ptr_array_new();
	for (size_t i = 0; !zipped && i < song->channels->len; i++)
		g_ptr_array_add(names, SONG_AT(song, channel, i)->file);
	g_ptr_array_add(names, name);
	struct staging staging = {folder, target_folder, names};
	if (!check_targets(&staging, error))
		return false;
	if (!g_mkdtemp(folder))
		return fail(error, "%s: cannot write: %s", path, g_strerror(errno));
	bool written = bounce_song(song, piece, folder, progress, error) &&
		       write_flp(song, folder, project_name, error) &&
		       (!zipped || write_zip(song, folder, project_name, name, error)) &&
		       move_out(&staging, error);
	remove_folder(folder);
	return written;
}
