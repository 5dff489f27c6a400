/* The text formats of instruments. One that is read is then played by a Sampleplay. */
#include "tests/fuzz/fuzz.h"

#define BLOCKS_PER_STEP 2

/* What a preset can refer to, as kit.yaml. */
static const char kit_text[] = "name: Kit\n"
			       "instruments:\n"
			       "- {key: kick, note: 36, samples: [" TONE_FILE "]}\n"
			       "- key: snare\n"
			       "  note: 38\n"
			       "  layers:\n"
			       "  - {key: top, samples: [" TONE_FILE "]}\n"
			       "  - {key: bottom, samples: [" TONE_FILE "]}\n";

static const char *const performance[] = {
	"/tactus/place 3 0 -0.5 0", "/tactus/note 3 36 127", "/tactus/note 3 60 64",
	"/tactus/cc 3 1 127",       "/tactus/note 3 38 100", "/tactus/note 3 60 0",
};
G_STATIC_ASSERT(TYPE_SAMPLEPLAY == 3);

static void perform(struct fuzz_room *room)
{
	struct stage stage;
	stage_init(&stage, room, NULL);
	for (size_t i = 0; i < G_N_ELEMENTS(performance); i++) {
		stage_say(&stage, performance[i]);
		stage_play(&stage, BLOCKS_PER_STEP);
	}
	stage_finish(&stage);
}

/* The samples go to a store of their own, and away with it. */
static bool play_bank(const struct fuzz_room *room, const char *name, GBytes *input)
{
	g_free(fuzz_room_write(room, name, input));
	struct fuzz_room own = *room;
	own.store = shm_store_create_private();
	struct asset_request *request = asset_request_create(ASSET_BANK, room->folder, name, "s");
	struct asset *asset = asset_decode(own.store, room->locator, request);
	own.stand_ins[ASSET_BANK] = asset;
	bool accepted = asset->state == ASSET_READY;
	g_assert_true(accepted || asset->problems->len > 0);
	if (accepted)
		perform(&own);
	asset_destroy(asset);
	asset_request_destroy(request);
	shm_store_destroy(own.store);
	return accepted;
}

bool fuzz_sfz(struct fuzz_room *room, GBytes *input)
{
	return play_bank(room, "input.sfz", input);
}

bool fuzz_hydrogen(struct fuzz_room *room, GBytes *input)
{
	return play_bank(room, "drumkit.xml", input);
}

bool fuzz_kit(struct fuzz_room *room, GBytes *input)
{
	return play_bank(room, "input.yaml", input);
}

bool fuzz_preset(struct fuzz_room *room, GBytes *input)
{
	g_autoptr(GBytes) kit = g_bytes_new_static(kit_text, sizeof(kit_text) - 1);
	g_free(fuzz_room_write(room, "kit.yaml", kit));
	return play_bank(room, "input.yaml", input);
}
