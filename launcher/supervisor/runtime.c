#include "launcher/supervisor/runtime.h"

#include <string.h>
#include <unistd.h>

#include "ipc/client.h"
#include "ipc/file.h"
#include "ipc/paths.h"
#include "shm/store.h"

void runtime_close(void)
{
	g_autofree char *folder = paths_runtime(NULL);
	struct shm_store *store = shm_store_create_shared(folder);
	shm_store_sweep(store, "", NULL);
	shm_store_destroy(store);
	g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
	for (const char *name; entries && (name = g_dir_read_name(entries));) {
		g_autofree char *path = paths_runtime(name);
		if (strcmp(name, LOCK_FILE) != 0)
			unlink(path);
	}
}

bool runtime_open(const struct settings *settings, GError **error)
{
	runtime_close();
	g_autofree char *path = paths_runtime(SETTINGS_FILE);
	g_autofree char *text = settings_format(settings);
	return file_write(path, text, strlen(text), false, error);
}
