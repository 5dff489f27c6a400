#include "loader/browse.h"

#include <string.h>

#include "ipc/locate.h"
#include "ipc/offload.h"

#define MOST_ENTRIES 20000

struct browse {
	struct request *request;
	struct locator *locator;
	char *patch_folder;
	char *folder;
	GHashTable *folders;
	GHashTable *files;
};

static bool is_sound(const char *name)
{
	static const char *const endings[] = {".wav", ".flac", ".ogg",  ".oga", ".opus",
					      ".aif", ".aiff", ".aifc", ".mp3", NULL};
	const char *dot = strrchr(name, '.');
	g_autofree char *ending = g_ascii_strdown(dot ? dot : "", -1);
	return g_strv_contains(endings, ending);
}

static void list_place(struct browse *browse, const char *place)
{
	g_autofree char *path = g_build_filename(place, browse->folder, NULL);
	g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);
	const char *name = NULL;
	for (int i = 0; dir && i < MOST_ENTRIES && (name = g_dir_read_name(dir)); i++) {
		bool merged = !browse->folder[0] && g_str_equal(name, LOCATE_SAMPLES_FOLDER);
		if (name[0] == '.' || merged || !g_utf8_validate(name, -1, NULL))
			continue;
		g_autofree char *entry = g_build_filename(path, name, NULL);
		if (g_file_test(entry, G_FILE_TEST_IS_DIR))
			g_hash_table_add(browse->folders,
					 g_build_filename(browse->folder, name, NULL));
		else if (is_sound(name))
			g_hash_table_add(browse->files,
					 g_build_filename(browse->folder, name, NULL));
	}
}

static void list_places(void *job)
{
	struct browse *browse = job;
	const GPtrArray *libraries = locator_libraries(browse->locator);
	for (size_t i = !browse->patch_folder[0]; i <= libraries->len; i++) {
		const char *place = i ? libraries->pdata[i - 1] : browse->patch_folder;
		g_autofree char *samples = g_build_filename(place, LOCATE_SAMPLES_FOLDER, NULL);
		list_place(browse, place);
		list_place(browse, samples);
	}
}

static int compare_names(const void *a, const void *b)
{
	return g_ascii_strcasecmp(a, b);
}

static void pack_sorted(struct pack *pack, const char *key, GHashTable *names)
{
	g_autoptr(GList) sorted = g_list_sort(g_hash_table_get_keys(names), compare_names);
	pack_array(pack, key);
	for (const GList *link = sorted; link; link = link->next)
		pack_text(pack, NULL, link->data);
	pack_end(pack);
}

static void reply(void *job)
{
	struct browse *browse = job;
	struct pack body;
	pack_init(&body);
	pack_text(&body, "folder", browse->folder);
	pack_sorted(&body, "folders", browse->folders);
	pack_sorted(&body, "files", browse->files);
	request_reply(browse->request, &body);
	pack_finish(&body);
	g_hash_table_unref(browse->files);
	g_hash_table_unref(browse->folders);
	locator_destroy(browse->locator);
	g_free(browse->folder);
	g_free(browse->patch_folder);
	g_free(browse);
}

void browse_answer(struct request *request, const struct settings *settings,
		   const char *patch_folder)
{
	g_autofree char *folder = unpack_text(request_body(request), "folder");
	g_auto(GStrv) steps = g_strsplit(folder, "/", -1);
	if (folder[0] == '/' || g_strv_contains((const char *const *)steps, "..")) {
		request_fail(request, "\"%.200s\" is not a folder of the library", folder);
		return;
	}
	struct browse *browse = g_new0(struct browse, 1);
	*browse = (struct browse){
		.request = request,
		.locator = locator_create(settings),
		.patch_folder = g_strdup(patch_folder),
		.folder = g_steal_pointer(&folder),
		.folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
		.files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
	};
	offload(list_places, reply, browse);
}
