#include "scene/patch/archive_index.h"

#include <string.h>
#include <sys/stat.h>

#include "ipc/text.h"
#include "model/error.h"
#include "scene/patch/archive.h"
#include "scene/patch/bundle.h"

#define MAX_NAME_BYTES 1024
#define MAX_FOLDERS 65535
#define MAX_WARNINGS 20
#define UNIX_MODE_SHIFT 16

void archive_index_warn(struct archive_index *index, const char *name, const char *problem)
{
	if (index->warnings->len < MAX_WARNINGS)
		g_ptr_array_add(index->warnings, g_strdup_printf("%s: \"%s\" is passed over: %s",
								 index->path, name, problem));
}

/* NULL if the name leads out of the folder that the archive is unpacked to. */
static char *confined_name(const char *slashed)
{
	if (slashed[0] == '/' ||
	    (g_ascii_isalpha(slashed[0]) && g_str_has_prefix(slashed + 1, ":/")))
		return NULL;
	g_autoptr(GString) name = g_string_new(NULL);
	g_auto(GStrv) steps = g_strsplit(slashed, "/", -1);
	for (char **step = steps; *step; step++) {
		if (strcmp(*step, "..") == 0)
			return NULL;
		if (**step && strcmp(*step, ".") != 0)
			g_string_append_printf(name, "%s%s", name->len ? "/" : "", *step);
	}
	return g_strdup(name->str);
}

static bool is_link(zip_t *zip, uint64_t number)
{
	zip_uint8_t system = 0;
	zip_uint32_t attributes = 0;
	zip_file_get_external_attributes(zip, number, 0, &system, &attributes);
	return system == ZIP_OPSYS_UNIX && S_ISLNK(attributes >> UNIX_MODE_SHIFT);
}

static bool list_entry(struct archive_index *index, uint64_t number, GError **error)
{
	zip_stat_t status;
	if (zip_stat_index(index->zip, number, 0, &status) < 0)
		return fail(error, "%s: the archive is damaged: %s", index->path,
			    zip_strerror(index->zip));
	if (strlen(status.name) > MAX_NAME_BYTES)
		return fail(error, "%s: the name of an entry is too long: the limit is %d bytes",
			    index->path, MAX_NAME_BYTES);
	g_autofree char *slashed = g_strdelimit(text_decode_name(status.name), "\\", '/');
	if (g_str_has_suffix(slashed, "/") && strspn(slashed, "/") == strlen(slashed))
		return true;
	g_autofree char *name = confined_name(slashed);
	if (!name)
		return fail(error, "%s: the entry \"%s\" leads outside the archive's folder",
			    index->path, slashed);
	if (!name[0] || g_str_has_suffix(slashed, "/") || bundle_is_litter(name))
		return true;
	if (is_link(index->zip, number)) {
		archive_index_warn(index, name, "it is a symbolic link");
		return true;
	}
	struct archive_entry entry = {g_steal_pointer(&name), number, status.size, status.crc};
	g_array_append_val(index->files, entry);
	return true;
}

static struct archive_entry *entry_at(const struct archive_index *index, size_t position)
{
	return &g_array_index(index->files, struct archive_entry, position);
}

static bool check_size(const struct archive_index *index, GError **error)
{
	struct stat status = {0};
	stat(index->path, &status);
	uint64_t limit = MIN(ARCHIVE_FREE_BYTES + ARCHIVE_MAX_RATIO * (uint64_t)status.st_size,
			     ARCHIVE_MAX_BYTES);
	uint64_t total = 0;
	for (size_t i = 0; i < index->files->len; i++) {
		const struct archive_entry *entry = entry_at(index, i);
		if (entry->size > limit - total)
			return fail(
				error,
				"%s: too large unpacked, at \"%s\": the limit for an archive of "
				"its size is %ju MiB",
				index->path, entry->name, (uintmax_t)(limit >> 20));
		total += entry->size;
	}
	return true;
}

/* Long paths could make a small archive into millions of folders. */
static bool check_folders(const struct archive_index *index, GError **error)
{
	g_autoptr(GHashTable) folders =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	for (size_t i = 0; i < index->files->len; i++) {
		g_autofree char *name = g_strdup(entry_at(index, i)->name);
		for (char *slash; (slash = strrchr(name, '/'));) {
			*slash = 0;
			if (!g_hash_table_add(folders, g_strdup(name)))
				break;
		}
		if (g_hash_table_size(folders) > MAX_FOLDERS)
			return fail(error, "%s: too many folders: the limit is %d", index->path,
				    MAX_FOLDERS);
	}
	return true;
}

static bool take_patch(struct archive_index *index, GError **error)
{
	g_autoptr(GPtrArray) names = g_ptr_array_new();
	for (size_t i = 0; i < index->files->len; i++)
		g_ptr_array_add(names, entry_at(index, i)->name);
	int position = bundle_choose_patch(names, index->path, error);
	if (position < 0)
		return false;
	index->patch = *entry_at(index, (size_t)position);
	entry_at(index, (size_t)position)->name = NULL;
	g_array_remove_index(index->files, (guint)position);
	return true;
}

/* Takes from `all` either the entries beside the patch, without its folder, or the others. */
static void take_entries(struct archive_index *index, const GArray *all, bool beside,
			 GHashTable *taken)
{
	const char *slash = strrchr(index->patch.name, '/');
	size_t length = slash ? (size_t)(slash + 1 - index->patch.name) : 0;
	for (size_t i = 0; i < all->len; i++) {
		struct archive_entry entry = g_array_index(all, struct archive_entry, i);
		if (beside != (strncmp(entry.name, index->patch.name, length) == 0))
			continue;
		const char *name = entry.name + (beside ? length : 0);
		if (g_hash_table_contains(taken, name)) {
			archive_index_warn(index, entry.name, "another entry has its name");
			continue;
		}
		entry.name = g_strdup(name);
		g_hash_table_add(taken, entry.name);
		g_array_append_val(index->files, entry);
	}
}

/* What lies beside the patch comes to the top, and wins over anything else of the same name. */
static void rebase_on_patch(struct archive_index *index)
{
	g_autoptr(GArray) all = index->files;
	g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
	index->files = g_array_new(false, false, sizeof(struct archive_entry));
	take_entries(index, all, true, taken);
	take_entries(index, all, false, taken);
	for (size_t i = 0; i < all->len; i++)
		g_free(g_array_index(all, struct archive_entry, i).name);
}

static bool open_zip(struct archive_index *index, GError **error)
{
	int code = 0;
	index->zip = zip_open(index->path, ZIP_RDONLY, &code);
	if (index->zip)
		return true;
	zip_error_t cause;
	zip_error_init_with_code(&cause, code);
	error_set(error, "%s: the zip archive is damaged or truncated: %s", index->path,
		  code == ZIP_ER_NOZIP ? "its directory is missing" : zip_error_strerror(&cause));
	zip_error_fini(&cause);
	return false;
}

bool archive_index_open(struct archive_index *index, const char *path, GError **error)
{
	*index = (struct archive_index){
		.path = path,
		.files = g_array_new(false, false, sizeof(struct archive_entry)),
		.warnings = g_ptr_array_new_with_free_func(g_free),
	};
	if (!open_zip(index, error))
		return false;
	uint64_t count = (uint64_t)zip_get_num_entries(index->zip, 0);
	if (count > ARCHIVE_MAX_ENTRIES)
		return fail(error, "%s: too many entries: the limit is %d", path,
			    ARCHIVE_MAX_ENTRIES);
	for (uint64_t number = 0; number < count; number++) {
		if (!list_entry(index, number, error))
			return false;
	}
	if (!check_size(index, error) || !check_folders(index, error) || !take_patch(index, error))
		return false;
	rebase_on_patch(index);
	return true;
}

void archive_index_finish(struct archive_index *index)
{
	if (index->zip)
		zip_discard(index->zip);
	for (size_t i = 0; i < index->files->len; i++)
		g_free(entry_at(index, i)->name);
	g_free(index->patch.name);
	g_array_unref(index->files);
	g_ptr_array_unref(index->warnings);
}

char *archive_index_digest(const struct archive_index *index)
{
	g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
	for (size_t i = 0; i < index->files->len; i++) {
		const struct archive_entry *entry = entry_at(index, i);
		g_autofree char *line = g_strdup_printf("%ju %u %s", (uintmax_t)entry->size,
							entry->crc, entry->name);
		g_checksum_update(checksum, (const guchar *)line, (gssize)strlen(line) + 1);
	}
	return g_strdup(g_checksum_get_string(checksum));
}
