/* A folder is held by a shared flock() on it, and pruned only under an exclusive one. The holder's
 * descriptor belongs to the scene's `source`, which every clone shares. */
#include "scene/patch/shelf.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ipc/clock.h"
#include "ipc/paths.h"
#include "model/error.h"
#include "scene/state.h"

#define SHELF_NAME "unpacked"
#define KEY_LENGTH 32
#define HOLD_ATTEMPTS 4

struct hold {
	GBytes *source;
	int fd;
};

struct shelved {
	char *folder;
	int64_t used_ns;
};

/* In order of preference; ends with NULL. */
static char **shelves(void)
{
	char *all[] = {paths_state(SHELF_NAME), paths_cache(SHELF_NAME),
		       g_strdup_printf("%s/tactus-%s-%u", g_get_tmp_dir(), SHELF_NAME, getuid()),
		       NULL};
	return g_memdup2(all, sizeof(all));
}

bool shelf_has(const char *path)
{
	g_auto(GStrv) all = shelves();
	for (char **shelf = all; *shelf; shelf++) {
		if (g_str_has_prefix(path, *shelf) && path[strlen(*shelf)] == '/')
			return true;
	}
	return false;
}

/* A descriptor that holds the lock, or -1; also if the folder was pruned meanwhile. */
static int lock_folder(const char *folder, int operation)
{
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	if (fd < 0)
		return -1;
	struct stat held;
	struct stat named;
	if (TEMP_FAILURE_RETRY(flock(fd, operation)) == 0 && fstat(fd, &held) == 0 &&
	    stat(folder, &named) == 0 && held.st_ino == named.st_ino)
		return fd;
	close(fd);
	return -1;
}

static void release(void *data)
{
	struct hold *hold = data;
	close(hold->fd);
	g_bytes_unref(hold->source);
	g_free(hold);
}

static void attach(struct scene *scene, int fd)
{
	struct hold *hold = g_new(struct hold, 1);
	*hold = (struct hold){scene->source, fd};
	scene->source = g_bytes_new_with_free_func(g_bytes_get_data(hold->source, NULL),
						   g_bytes_get_size(hold->source), release, hold);
}

void shelf_hold(struct scene *scene)
{
	int fd = scene->source && shelf_has(scene->folder) ? lock_folder(scene->folder, LOCK_SH)
							   : -1;
	if (fd >= 0)
		attach(scene, fd);
}

/* Returns the bytes in the folder's files. Links are not followed. */
static uint64_t walk(const char *folder, bool removing)
{
	char *roots[] = {(char *)folder, NULL};
	FTS *tree = fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR | FTS_XDEV, NULL);
	uint64_t bytes = 0;
	for (const FTSENT *entry; tree && (entry = fts_read(tree));) {
		bytes += entry->fts_info == FTS_F ? (uint64_t)entry->fts_statp->st_size : 0;
		if (removing && entry->fts_info != FTS_D)
			(void)remove(entry->fts_path);
	}
	if (tree)
		fts_close(tree);
	return bytes;
}

/* A state holds its scene's folder as plain text, whichever release wrote it. */
static bool states_name(const char *state_folder, const char *key)
{
	g_autoptr(GDir) entries = g_dir_open(state_folder, 0, NULL);
	for (const char *name; entries && (name = g_dir_read_name(entries));) {
		g_autofree char *path = g_build_filename(state_folder, name, NULL);
		g_autoptr(GMappedFile) state = g_str_has_prefix(name, STATE_FILE)
						       ? g_mapped_file_new(path, false, NULL)
						       : NULL;
		const char *data = state ? g_mapped_file_get_contents(state) : NULL;
		if (data && memmem(data, g_mapped_file_get_length(state), key, strlen(key)))
			return true;
	}
	return false;
}

static void remove_unless_saved(const char *folder)
{
	g_autofree char *key = g_path_get_basename(folder);
	g_autofree char *durable = paths_state(NULL);
	g_autofree char *live = paths_runtime(NULL);
	if (!states_name(durable, key) && !states_name(live, key))
		walk(folder, true);
}

static int compare_latest_first(const void *first, const void *second)
{
	const struct shelved *a = first;
	const struct shelved *b = second;
	return (a->used_ns < b->used_ns) - (a->used_ns > b->used_ns);
}

static GArray *list_shelf(const char *shelf)
{
	GArray *all = g_array_new(false, false, sizeof(struct shelved));
	g_autoptr(GDir) entries = g_dir_open(shelf, 0, NULL);
	for (const char *name; entries && (name = g_dir_read_name(entries));) {
		g_autofree char *folder = g_build_filename(shelf, name, NULL);
		struct stat status;
		if (strlen(name) != KEY_LENGTH || lstat(folder, &status) < 0)
			continue;
		struct shelved each = {g_steal_pointer(&folder),
				       status.st_mtim.tv_sec * NS_PER_SECOND +
					       status.st_mtim.tv_nsec};
		g_array_append_val(all, each);
	}
	g_array_sort(all, compare_latest_first);
	return all;
}

static void prune(const char *shelf)
{
	g_autoptr(GArray) all = list_shelf(shelf);
	int spare = 0;
	uint64_t spare_bytes = 0;
	for (size_t i = 0; i < all->len; i++) {
		g_autofree char *folder = g_array_index(all, struct shelved, i).folder;
		int fd = lock_folder(folder, LOCK_EX | LOCK_NB);
		if (fd < 0)
			continue;
		spare_bytes += walk(folder, false);
		if (++spare > SHELF_SPARE_FOLDERS || spare_bytes > SHELF_SPARE_BYTES)
			remove_unless_saved(folder);
		close(fd);
	}
}

static int make_and_hold(const char *shelf, const char *folder, GError **error)
{
	struct stat status;
	if (g_mkdir_with_parents(shelf, 0700) == 0 && lstat(shelf, &status) == 0 &&
	    status.st_uid != getuid()) {
		error_set(error, "%s: the folder is not this user's own", shelf);
		return -1;
	}
	int fd = -1;
	for (int attempt = 0; fd < 0 && attempt < HOLD_ATTEMPTS; attempt++)
		fd = g_mkdir_with_parents(folder, 0700) == 0 ? lock_folder(folder, LOCK_SH) : -1;
	if (fd < 0)
		error_set(error, "%s: cannot write: %s", shelf, g_strerror(errno));
	return fd;
}

/* What could not be finished would only take the room that was lacking. */
static void abandon(const char *folder, int fd)
{
	if (flock(fd, LOCK_EX | LOCK_NB) == 0)
		remove_unless_saved(folder);
	close(fd);
}

static bool provide_on(const char *shelf, struct scene *scene, const char *digest,
		       shelf_fill_fn *fill, void *data, GError **error)
{
	g_autofree char *folder = g_strdup_printf("%s/%.*s", shelf, KEY_LENGTH, digest);
	bool is_new = !g_file_test(folder, G_FILE_TEST_EXISTS);
	int fd = make_and_hold(shelf, folder, error);
	if (fd < 0)
		return false;
	if (is_new)
		prune(shelf);
	if (!fill(data, folder, error)) {
		abandon(folder, fd);
		return false;
	}
	futimens(fd, NULL);
	attach(scene, fd);
	g_free(scene->folder);
	scene->folder = g_steal_pointer(&folder);
	return true;
}

bool shelf_provide(struct scene *scene, const char *digest, shelf_fill_fn *fill, void *data,
		   GError **error)
{
	g_auto(GStrv) all = shelves();
	g_autoptr(GError) first = NULL;
	for (char **shelf = all; *shelf; shelf++) {
		if (provide_on(*shelf, scene, digest, fill, data, first ? NULL : &first))
			return true;
	}
	g_propagate_error(error, g_steal_pointer(&first));
	return false;
}
