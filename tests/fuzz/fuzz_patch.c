/* A patch file, an archive, and a state file. */
#include "scene/patch/archive.h"
#include "scene/patch/patch.h"
#include "scene/state.h"
#include "tests/fuzz/fuzz.h"

#define BLOCKS 6
#define MOST_ENTRIES 8

static bool use_scene(struct fuzz_room *room, struct scene *scene, const GError *error)
{
	g_assert_true(!scene != !error);
	if (!scene)
		return false;
	struct stage stage;
	stage_init(&stage, room, scene);
	stage_play(&stage, BLOCKS);
	stage_check_saving(&stage);
	stage_finish(&stage);
	return true;
}

bool fuzz_patch(struct fuzz_room *room, GBytes *input)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *path = fuzz_room_write(room, "patch.rtp", input);
	struct scene *scene = patch_read(path, &error);
	return use_scene(room, scene, error);
}

/* The parts are the patch's text, its entry's name, and the names of other entries. */
static bool pack_archive(const struct fuzz_room *room, const char *path, const GPtrArray *parts)
{
	g_autofree char *tone = g_build_filename(room->folder, TONE_FILE, NULL);
	g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
	g_autoptr(GArray) files = g_array_new(false, false, sizeof(struct archive_file));
	for (size_t i = 1; i < MIN(parts->len, MOST_ENTRIES); i++) {
		size_t size = 0;
		const char *name = g_bytes_get_data(parts->pdata[i], &size);
		struct archive_file file = {g_strndup(size ? name : "", size), tone};
		g_ptr_array_add(names, file.entry);
		if (i > 1)
			g_array_append_val(files, file);
	}
	return names->len && archive_write(path, names->pdata[0], parts->pdata[0], files, NULL);
}

/* Checksums keep most changed zips from being read, so what is no zip is made into one. */
bool fuzz_archive(struct fuzz_room *room, GBytes *input)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(GPtrArray) parts = fuzz_split(input);
	g_autofree char *path = fuzz_room_write(room, "patch.rtz", input);
	if (!archive_is_zip(path) && !pack_archive(room, path, parts))
		return false;
	struct scene *scene = patch_read(path, &error);
	return use_scene(room, scene, error);
}

/* No fuzzer guesses a checksum, so the input is tried as a whole file and then as its body. */
bool fuzz_state(struct fuzz_room *room, GBytes *input)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(GBytes) sealed = state_seal(input);
	struct tracking_cursor cursor = {0};
	struct scene *scene = state_open(input, &cursor, NULL);
	scene = scene ? scene : state_open(sealed, &cursor, &error);
	return use_scene(room, scene, error);
}
