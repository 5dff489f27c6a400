#include "loader/fetched.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ipc/file.h"
#include "ipc/paths.h"
#include "model/error.h"

#define MAX_LIST_BYTES ((size_t)64 << 20)

struct content {
	char *path;
	int64_t size;
	int64_t time;
};

static char *cache_path(const char *part, const char *name)
{
	g_autofree char *root = paths_cache("fetched-1");
	g_autofree char *folder = g_build_filename(root, part, NULL);
	g_mkdir_with_parents(folder, 0700);
	return g_build_filename(folder, name, NULL);
}

char *fetched_content_path(const char *sha256)
{
	return cache_path("content", sha256);
}

static char *list_path(const struct asset_request *request)
{
	g_autofree char *file = g_strjoin("\n", request->folder, request->file, NULL);
	g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, file, -1);
	return cache_path("lists", hash);
}

GArray *fetched_recall(const struct asset_request *request)
{
	g_autofree char *path = list_path(request);
	g_autoptr(GBytes) bytes = file_read(path, MAX_LIST_BYTES, NULL);
	if (!bytes)
		return NULL;
	msgpack_unpacked list;
	bool valid = unpack_parse(&list, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
	GArray *manifest = valid ? manifest_unpack(&list.data) : NULL;
	msgpack_unpacked_destroy(&list);
	return manifest;
}

static bool link_file(const char *tree, const struct manifest_file *file, GError **error)
{
	g_autofree char *content = fetched_content_path(file->sha256);
	g_autofree char *path = g_build_filename(tree, file->name, NULL);
	g_autofree char *folder = g_path_get_dirname(path);
	if (g_mkdir_with_parents(folder, 0700) == 0 &&
	    (link(content, path) == 0 || errno == EEXIST))
		return true;
	return fail(error, "%s: %s", path, g_strerror(errno));
}

char *fetched_lay_out(const struct asset_request *request, const GArray *manifest, GError **error)
{
	struct pack list;
	pack_init(&list);
	manifest_pack(&list, manifest);
	g_autofree char *hash =
		g_compute_checksum_for_data(G_CHECKSUM_SHA256, list.bytes->data, list.bytes->len);
	g_autofree char *tree = cache_path("trees", hash);
	g_autofree char *path = list_path(request);
	bool linked = true;
	for (size_t i = 0; linked && i < manifest->len; i++)
		linked = link_file(tree, &g_array_index(manifest, struct manifest_file, i), error);
	if (linked)
		file_write(path, list.bytes->data, list.bytes->len, false, NULL);
	pack_finish(&list);
	return linked ? g_steal_pointer(&tree) : NULL;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
	(void)remove(path);
	return 0;
}

static int compare_times(const void *first, const void *second)
{
	const struct content *a = first;
	const struct content *b = second;
	return (a->time > b->time) - (a->time < b->time);
}

static void clear_content(void *content)
{
	g_free(((struct content *)content)->path);
}

void fetched_make_room(const GArray *manifest, int64_t limit_bytes)
{
	g_autoptr(GHashTable) spared = g_hash_table_new(g_str_hash, g_str_equal);
	int64_t total = 0;
	for (size_t i = 0; i < manifest->len; i++) {
		const struct manifest_file *file =
			&g_array_index(manifest, struct manifest_file, i);
		total += g_hash_table_add(spared, file->sha256) ? file->size : 0;
	}
	g_autofree char *folder = cache_path("content", NULL);
	new_file_sweep(folder);
	g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
	g_autoptr(GArray) others = g_array_new(false, false, sizeof(struct content));
	g_array_set_clear_func(others, clear_content);
	for (const char *name; entries && (name = g_dir_read_name(entries));) {
		g_autofree char *path = g_build_filename(folder, name, NULL);
		struct stat status;
		if (g_hash_table_contains(spared, name) || stat(path, &status) < 0)
			continue;
		struct content content = {g_steal_pointer(&path), status.st_size, status.st_mtime};
		g_array_append_val(others, content);
		total += content.size;
	}
	if (total <= limit_bytes || others->len == 0)
		return;
	g_autofree char *trees = cache_path("trees", NULL);
	nftw(trees, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
	g_array_sort(others, compare_times);
	for (size_t i = 0; i < others->len && total > limit_bytes; i++) {
		unlink(g_array_index(others, struct content, i).path);
		total -= g_array_index(others, struct content, i).size;
	}
}
