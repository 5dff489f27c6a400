/* Replays tests/fuzz/cases. A target aborts when it meets a fault; the last name printed is the
 * case. Seeds must be accepted, or the fuzzer would start from nothing. */
#include "ipc/file.h"
#include "tests/fuzz/fuzz.h"
#include "unit.h"

#define MAX_CASE_BYTES 65536

static void replay(struct fuzz_room *room, const struct fuzz_target *target)
{
	g_autofree char *folder = g_build_filename(fuzz_cases_folder, target->name, NULL);
	g_autoptr(GDir) cases = g_dir_open(folder, 0, NULL);
	int seeds = 0;
	for (const char *name; cases && (name = g_dir_read_name(cases));) {
		g_autofree char *path = g_build_filename(folder, name, NULL);
		g_autoptr(GBytes) input = file_read(path, MAX_CASE_BYTES, NULL);
		assert_non_null(input);
		print_message("%s/%s\n", target->name, name);
		bool is_seed = g_str_has_prefix(name, "seed-");
		assert_true(target->run(room, input) || !is_seed);
		seeds += is_seed;
	}
	assert_true(seeds > 0);
}

static void seeds_are_accepted_and_old_findings_stay_mended(void **room)
{
	for (const struct fuzz_target *target = fuzz_targets; target->name; target++)
		replay(*room, target);
}

static void every_parser_bears_an_empty_input(void **room)
{
	g_autoptr(GBytes) nothing = g_bytes_new(NULL, 0);
	for (const struct fuzz_target *target = fuzz_targets; target->name; target++)
		target->run(*room, nothing);
}

static int enter_room(void **room)
{
	*room = fuzz_room_create();
	return 0;
}

static int leave_room(void **room)
{
	fuzz_room_destroy(*room);
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(seeds_are_accepted_and_old_findings_stay_mended),
		cmocka_unit_test(every_parser_bears_an_empty_input),
	};
	return cmocka_run_group_tests(tests, enter_room, leave_room);
}
