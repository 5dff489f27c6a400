#include "scene/patch/bundle.h"

#include <string.h>

#include "ipc/folder_index.h"
#include "model/error.h"

#define MAX_DIRECTORY_ENTRIES 65536

bool bundle_has_extension(const char *name, const char *extension)
{
	const char *dot = strrchr(name, '.');
	return dot && g_ascii_strcasecmp(dot, extension) == 0;
}

char *bundle_stem(const char *path)
{
	char *stem = g_path_get_basename(path);
	char *dot = strrchr(stem, '.');
	if (dot)
		*dot = 0;
	return stem;
}

bool bundle_is_litter(const char *name)
{
	g_autofree char *rooted = g_strconcat("/", name, NULL);
	return strstr(rooted, "/__MACOSX/") || strstr(rooted, "/._") ||
	       g_str_has_suffix(rooted, "/.DS_Store") || bundle_has_extension(name, ".rtperf");
}

static char *folded_stem(const char *path)
{
	g_autofree char *stem = bundle_stem(path);
	return name_fold(stem);
}

/* Lower is better. */
static int rank_of(const char *name, const char *bundle_name)
{
	int depth = 0;
	for (const char *at = name; *at; at++)
		depth += *at == '/';
	g_autofree char *stem = folded_stem(name);
	return 2 * depth + (strcmp(stem, bundle_name) != 0);
}

static int choose(const GPtrArray *names, const char *path, const char *extension, int *rival)
{
	g_autofree char *bundle_name = folded_stem(path);
	int best = -1;
	int best_rank = INT_MAX;
	for (int i = 0; i < (int)names->len; i++) {
		const char *name = names->pdata[i];
		if (!bundle_has_extension(name, extension) || bundle_is_litter(name))
			continue;
		int rank = rank_of(name, bundle_name);
		if (rank == best_rank) {
			*rival = i;
		} else if (rank < best_rank) {
			best = i;
			best_rank = rank;
			*rival = -1;
		}
	}
	return best;
}

int bundle_choose_patch(const GPtrArray *names, const char *path, GError **error)
{
	int rival = -1;
	int best = choose(names, path, PATCH_EXTENSION, &rival);
	/* Within a directory named *.rtp, the patch itself need not be named so. */
	if (best < 0)
		best = choose(names, path, ".xml", &rival);
	if (best < 0)
		error_set(error, "%s: not a Reactable patch: there is no .rtp file in it", path);
	else if (rival >= 0)
		error_set(error,
			  "%s: it holds several patches (%s, %s); open one of them by itself", path,
			  (char *)names->pdata[best], (char *)names->pdata[rival]);
	return rival < 0 ? best : -1;
}

char *bundle_patch_file(const char *path, GError **error)
{
	if (!g_file_test(path, G_FILE_TEST_IS_DIR))
		return g_strdup(path);
	g_autoptr(GDir) folder = g_dir_open(path, 0, error);
	if (!folder)
		return NULL;
	g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
	for (const char *name;
	     names->len < MAX_DIRECTORY_ENTRIES && (name = g_dir_read_name(folder));) {
		g_autofree char *file = g_build_filename(path, name, NULL);
		if (g_file_test(file, G_FILE_TEST_IS_REGULAR))
			g_ptr_array_add(names, g_strdup(name));
	}
	int index = bundle_choose_patch(names, path, error);
	return index < 0 ? NULL : g_build_filename(path, names->pdata[index], NULL);
}
