#include "ipc/locate.h"

#include <string.h>

#include "ipc/folder_index.h"

/* A patch may lie anywhere, the home folder included; a library is meant to be searched. */
#define PATCH_FOLDER_ENTRIES 100000
#define LIBRARY_ENTRIES 2000000
/* Links that differ only in case could make the ways to spell one path countless. */
#define MAX_SPELLINGS 64
#define FIT_PER_STEP 2

/* Below each XDG data folder. */
static const char *const system_libraries[] = {"tactus/library", "sonic-pi/samples"};
static const char *const subfolders[] = {"", LOCATE_SAMPLES_FOLDER, "Soundfonts"};

struct locator {
	GPtrArray *libraries;
	struct folder_index *index;
};

static void add_system_libraries(GPtrArray *libraries, const char *data_folder)
{
	for (size_t i = 0; i < G_N_ELEMENTS(system_libraries); i++)
		g_ptr_array_add(libraries,
				g_build_filename(data_folder, system_libraries[i], NULL));
}

struct locator *locator_create(const struct settings *settings)
{
	struct locator *locator = g_new0(struct locator, 1);
	locator->libraries = g_ptr_array_new_with_free_func(g_free);
	locator->index = folder_index_create();
	g_auto(GStrv) configured = settings_list(settings, "library");
	for (char **folder = configured; *folder; folder++)
		g_ptr_array_add(locator->libraries, g_strdup(*folder));
	add_system_libraries(locator->libraries, g_get_user_data_dir());
	for (const char *const *folder = g_get_system_data_dirs(); *folder; folder++)
		add_system_libraries(locator->libraries, *folder);
	return locator;
}

void locator_destroy(struct locator *locator)
{
	folder_index_destroy(locator->index);
	g_ptr_array_unref(locator->libraries);
	g_free(locator);
}

const GPtrArray *locator_libraries(const struct locator *locator)
{
	return locator->libraries;
}

static int compare_paths(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Each way to take one step from any of `folders`. */
static GPtrArray *step_loosely(struct locator *locator, const GPtrArray *folders, const char *step)
{
	GPtrArray *next = g_ptr_array_new_with_free_func(g_free);
	g_autofree char *folded = name_fold(step);
	for (size_t i = 0; i < folders->len && next->len < MAX_SPELLINGS; i++) {
		const char *folder = folders->pdata[i];
		for (const struct folder_entry *entry =
			     folder_index_within(locator->index, folder, folded);
		     entry; entry = entry->next)
			g_ptr_array_add(next, g_canonicalize_filename(entry->path, folder));
	}
	g_ptr_array_sort(next, compare_paths);
	return next;
}

static char *find_loosely(struct locator *locator, const char *folder, const char *name)
{
	g_autoptr(GPtrArray) reached = g_ptr_array_new_with_free_func(g_free);
	g_ptr_array_add(reached, g_strdup(folder));
	g_auto(GStrv) steps = g_strsplit(name, "/", -1);
	for (char **step = steps; *step && reached->len > 0; step++) {
		if (!**step)
			continue;
		GPtrArray *next = step_loosely(locator, reached, *step);
		g_ptr_array_unref(reached);
		reached = next;
	}
	for (size_t i = 0; i < reached->len; i++) {
		if (g_file_test(reached->pdata[i], G_FILE_TEST_IS_REGULAR))
			return g_strdup(reached->pdata[i]);
	}
	return NULL;
}

static char *find_from(struct locator *locator, const char *folder, const char *name)
{
	g_autofree char *path = g_canonicalize_filename(name, folder);
	if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
		return g_steal_pointer(&path);
	return find_loosely(locator, folder, name);
}

/* Place 0 is the patch's folder; the libraries follow. */
static const char *place_at(const struct locator *locator, const char *folder, size_t index)
{
	return index == 0 ? folder : locator->libraries->pdata[index - 1];
}

static char *with_slashes(const char *name)
{
	return g_strdelimit(g_strdup(name), "\\", '/');
}

char *locator_find_at_path(struct locator *locator, const char *folder, const char *name)
{
	g_autofree char *slashed = with_slashes(name);
	if (g_path_is_absolute(slashed))
		return find_from(locator, "/", slashed);
	for (size_t i = 0; i <= locator->libraries->len; i++) {
		const char *place = place_at(locator, folder, i);
		if (!g_file_test(place, G_FILE_TEST_IS_DIR))
			continue;
		for (size_t s = 0; s < G_N_ELEMENTS(subfolders); s++) {
			g_autofree char *relative = g_build_filename(subfolders[s], slashed, NULL);
			char *path = find_from(locator, place, relative);
			if (path)
				return path;
		}
	}
	return NULL;
}

/* How many names, counted from the end, two paths share. */
static int shared_steps(const char *a, const char *b)
{
	size_t i = strlen(a);
	size_t j = strlen(b);
	int steps = 0;
	for (; i > 0 && j > 0 && a[i - 1] == b[j - 1]; i--, j--)
		steps += a[i - 1] == '/';
	return steps + ((i == 0 || a[i - 1] == '/') && (j == 0 || b[j - 1] == '/'));
}

/* Shared folder names count most, and then the exact spelling. */
static int fit_of(const struct folder_entry *entry, const char *name, const char *folded)
{
	int steps = shared_steps(entry->folded, folded);
	return FIT_PER_STEP * steps + (shared_steps(entry->path, name) == steps);
}

/* Among equals the choice must not depend on the order in which a disk lists them. */
static bool precedes(const char *a, const char *b)
{
	return strlen(a) != strlen(b) ? strlen(a) < strlen(b) : strcmp(a, b) < 0;
}

static char *find_by_base_name(struct locator *locator, const char *place, size_t limit,
			       const char *name, bool *ambiguous)
{
	g_autofree char *folded = name_fold(name);
	const char *slash = strrchr(folded, '/');
	const struct folder_entry *best = NULL;
	int best_fit = slash && strcmp(slash + 1, LOCATE_KIT_FILE) == 0 ? 2 * FIT_PER_STEP : 0;
	for (const struct folder_entry *entry =
		     folder_index_below(locator->index, place, slash ? slash + 1 : folded, limit);
	     entry; entry = entry->next) {
		int fit = fit_of(entry, name, folded);
		if (fit < best_fit)
			continue;
		*ambiguous = best && fit == best_fit;
		if (!best || fit > best_fit || precedes(entry->path, best->path))
			best = entry;
		best_fit = fit;
	}
	return best ? g_canonicalize_filename(best->path, place) : NULL;
}

char *locator_choose(struct locator *locator, const char *folder, const char *name, bool *ambiguous)
{
	*ambiguous = false;
	char *path = locator_find_at_path(locator, folder, name);
	g_autofree char *slashed = with_slashes(name);
	for (size_t i = 0; !path && i <= locator->libraries->len; i++) {
		const char *place = place_at(locator, folder, i);
		if (place[0])
			path = find_by_base_name(locator, place,
						 i == 0 ? PATCH_FOLDER_ENTRIES : LIBRARY_ENTRIES,
						 slashed, ambiguous);
	}
	return path;
}

char *locator_find(struct locator *locator, const char *folder, const char *name)
{
	bool ambiguous = false;
	return locator_choose(locator, folder, name, &ambiguous);
}
