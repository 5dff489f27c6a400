/* libFuzzer's entry points. It leaves alone options that begin with two dashes, so --target=NAME
 * chooses the target. */
#include <stdlib.h>
#include <string.h>

#include "tests/fuzz/fuzz.h"

#define TARGET_OPTION "--target="
/* Making an engine costs ten times as much as parsing. The choice follows from the input, so a
 * finding repeats. */
#define RENDER_ONE_IN 4

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* libFuzzer passes no context. */
static const struct fuzz_target *target;
static struct fuzz_room *room;

static void leave_room(void)
{
	fuzz_room_destroy(room);
}

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
	const char *name = "";
	for (int i = 1; i < *argc; i++) {
		if (g_str_has_prefix((*argv)[i], TARGET_OPTION))
			name = (*argv)[i] + strlen(TARGET_OPTION);
	}
	for (target = fuzz_targets; target->name && strcmp(target->name, name) != 0;)
		target++;
	if (!target->name) {
		g_printerr("give " TARGET_OPTION "NAME, the name of a folder in %s\n",
			   fuzz_cases_folder);
		exit(2);
	}
	room = fuzz_room_create();
	return atexit(leave_room);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autoptr(GBytes) input = g_bytes_new(data, size);
	room->silent = g_bytes_hash(input) / 8 % RENDER_ONE_IN != 0;
	target->run(room, input);
	return 0;
}
