/* The patch goes into the folder named after it, with its files around it at the paths that it
 * names. So names need not change, and each is the first thing that the search finds. */
#include <string.h>

#include "ipc/folder_index.h"
#include "scene/patch/archive.h"
#include "scene/patch/bundle.h"
#include "scene/patch/patch_write.h"

struct packing {
	GArray *files; /* of struct archive_file */
	/* From folded paths, as the archive may be unpacked where case does not count, to the
	 * source of the file there; NULL for a folder or the patch. */
	GHashTable *taken;
};

static void clear_file(void *data)
{
	g_free(((struct archive_file *)data)->entry);
}

static bool has_room(const struct packing *packing, const char *path, const char *source)
{
	g_autofree char *folded = name_fold(path);
	void *other = NULL;
	if (g_hash_table_lookup_extended(packing->taken, folded, NULL, &other))
		return other && cargo_files_equal(other, source);
	for (char *slash; (slash = strrchr(folded, '/'));) {
		*slash = 0;
		if (g_hash_table_lookup(packing->taken, folded))
			return false;
	}
	return true;
}

static bool parcel_has_room(const struct packing *packing, const struct parcel *parcel,
			    const char *prefix)
{
	for (size_t i = 0; i < parcel->layout->len; i++) {
		g_autofree char *path = g_strconcat(prefix, parcel->layout->pdata[i], NULL);
		if (!has_room(packing, path, parcel->sources->pdata[i]))
			return false;
	}
	return true;
}

static void stow(struct packing *packing, const char *top, const char *path, char *source)
{
	g_autofree char *folded = name_fold(path);
	const char *other = g_hash_table_lookup(packing->taken, folded);
	if (other && cargo_files_equal(other, source))
		return;
	struct archive_file file = {g_strconcat(top, "/", path, NULL), source};
	g_array_append_val(packing->files, file);
	g_hash_table_insert(packing->taken, g_strdup(folded), source);
	for (char *slash; (slash = strrchr(folded, '/'));) {
		*slash = 0;
		g_hash_table_insert(packing->taken, g_strdup(folded), NULL);
	}
}

static void stow_parcel(struct packing *packing, const struct saving *saving, struct parcel *parcel)
{
	parcel_wrap(parcel, saving->settings, saving->warnings);
	g_autofree char *prefix = parcel_prefix(saving->name, 0);
	for (int attempt = 1; !parcel_has_room(packing, parcel, prefix); attempt++) {
		g_free(prefix);
		prefix = parcel_prefix(saving->name, attempt);
	}
	for (size_t i = 0; i < parcel->layout->len; i++) {
		g_autofree char *path = g_strconcat(prefix, parcel->layout->pdata[i], NULL);
		stow(packing, saving->name, path, parcel->sources->pdata[i]);
	}
	parcel_settle(parcel, prefix, saving->warnings);
}

bool saving_write_archive(const struct saving *saving, GError **error)
{
	g_autoptr(GArray) files = g_array_new(false, false, sizeof(struct archive_file));
	g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	g_array_set_clear_func(files, clear_file);
	g_autofree char *file_name = g_strconcat(saving->name, PATCH_EXTENSION, NULL);
	g_hash_table_insert(taken, name_fold(file_name), NULL);
	for (size_t i = 0; i < saving->parcels->len; i++)
		stow_parcel(&(struct packing){files, taken}, saving, saving->parcels->pdata[i]);
	g_autofree char *entry = g_strconcat(saving->name, "/", file_name, NULL);
	g_autoptr(GBytes) text = saving_format(saving, error);
	return text && archive_write(saving->path, entry, text, files, error);
}
