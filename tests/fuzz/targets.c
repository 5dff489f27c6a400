#include "tests/fuzz/fuzz.h"

const struct fuzz_target fuzz_targets[] = {
	{.name = "archive", .run = fuzz_archive},
	{.name = "bus", .run = fuzz_bus},
	{.name = "configuration", .run = fuzz_configuration},
	{.name = "events", .run = fuzz_events},
	{.name = "hydrogen", .run = fuzz_hydrogen},
	{.name = "kit", .run = fuzz_kit},
	{.name = "osc", .run = fuzz_osc},
	{.name = "patch", .run = fuzz_patch},
	{.name = "preset", .run = fuzz_preset},
	{.name = "sfz", .run = fuzz_sfz},
	{.name = "state", .run = fuzz_state},
	{NULL},
};

const char fuzz_cases_folder[] = CASES_FOLDER;
