#include "loader/locate.h"

/* Below each XDG data folder. */
static const char *const system_libraries[] = {"tactus/library", "sonic-pi/samples"};
static const char *const subfolders[] = {"", "Samples", "Soundfonts"};

struct locator {
	GPtrArray *libraries;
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
	g_ptr_array_unref(locator->libraries);
	g_free(locator);
}

static char *find_below(const char *folder, const char *name)
{
	for (size_t i = 0; i < G_N_ELEMENTS(subfolders); i++) {
		g_autofree char *base = g_build_filename(folder, subfolders[i], NULL);
		g_autofree char *path = g_canonicalize_filename(name, base);
		if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
			return g_steal_pointer(&path);
	}
	return NULL;
}

char *locator_find(struct locator *locator, const char *folder, const char *name)
{
	g_autofree char *slashed = g_strdelimit(g_strdup(name), "\\", '/');
	char *path = find_below(folder, slashed);
	for (size_t i = 0; !path && i < locator->libraries->len; i++)
		path = find_below(locator->libraries->pdata[i], slashed);
	return path;
}
