#include "ipc/paths.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config.h"
#include "model/error.h"

static char *xdg_path(const char *variable, const char *fallback, const char *name)
{
	const char *base = g_getenv(variable);
	if (base && g_path_is_absolute(base))
		return g_build_filename(base, "tactus", name, NULL);
	return g_build_filename(g_get_home_dir(), fallback, "tactus", name, NULL);
}

char *paths_runtime(const char *name)
{
	const char *base = g_getenv("XDG_RUNTIME_DIR");
	if (base && g_path_is_absolute(base))
		return g_build_filename(base, "tactus", name, NULL);
	g_autofree char *own = g_strdup_printf("tactus-%u", getuid());
	return g_build_filename("/tmp", own, name, NULL);
}

char *paths_state(const char *name)
{
	return xdg_path("XDG_STATE_HOME", ".local/state", name);
}

char *paths_cache(const char *name)
{
	return xdg_path("XDG_CACHE_HOME", ".cache", name);
}

char *paths_config(const char *name)
{
	return xdg_path("XDG_CONFIG_HOME", ".config", name);
}

bool paths_prepare_runtime(GError **error)
{
	g_autofree char *folder = paths_runtime(NULL);
	struct stat status;
	if (g_mkdir_with_parents(folder, 0700) < 0 || lstat(folder, &status) < 0)
		return fail(error, "%s: cannot make the run-time folder: %s", folder,
			    g_strerror(errno));
	if (!S_ISDIR(status.st_mode) || status.st_uid != getuid() || chmod(folder, 0700) < 0)
		return fail(error,
			    "%s: the run-time folder is not this user's own; set XDG_RUNTIME_DIR",
			    folder);
	return true;
}

static char *own_folder(void)
{
	g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
	return g_path_get_dirname(program ? program : ".");
}

/* The first candidate that exists, else the last. All are relative to the running program. */
static char *find_nearby(const char *const *folders, size_t count, const char *name)
{
	g_autofree char *base = own_folder();
	for (size_t i = 0;; i++) {
		g_autofree char *relative = g_build_filename(folders[i], name, NULL);
		char *path = g_canonicalize_filename(relative, base);
		if (i + 1 == count || g_file_test(path, G_FILE_TEST_EXISTS))
			return path;
		g_free(path);
	}
}

char *paths_program(const char *name)
{
	static const char *const folders[] = {".", BIN_TO_LIBEXEC};
	return find_nearby(folders, G_N_ELEMENTS(folders), name);
}

char *paths_data(const char *name)
{
	static const char *const folders[] = {"deploy", LIBEXEC_TO_DATA, BIN_TO_DATA};
	return find_nearby(folders, G_N_ELEMENTS(folders), name);
}
