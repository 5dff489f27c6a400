/* A patch file, and a state file. */
#include "scene/patch/patch.h"
#include "scene/state.h"
#include "tests/fuzz/fuzz.h"

#define BLOCKS 6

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
