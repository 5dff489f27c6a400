/* A target feeds one parser any bytes, then uses what was accepted as the services would. It aborts
 * if a promise of the code is broken. libFuzzer drives it, and a unit test replays cases/NAME/. */
#pragma once

#include "ipc/settings.h"
#include "loader/decode.h"
#include "model/control.h"

/* What lasts from one input to the next: a scratch folder, which holds TONE_FILE and BANK_FILE,
 * and the assets that stand in for whatever files a scene names. */
struct fuzz_room {
	char *folder;
	struct settings *settings;
	struct locator *locator;
	struct shm_store *store;
	struct asset *stand_ins[ASSET_KIND_COUNT];
	bool silent; /* stages make no engine */
};

#define TONE_FILE "tone.wav"
#define BANK_FILE "tone.sfz"

struct fuzz_target {
	const char *name;
	/* Returns whether the parser accepted the input. */
	bool (*run)(struct fuzz_room *room, GBytes *input);
};

/* Ends with a NULL name. */
extern const struct fuzz_target fuzz_targets[];

/* The folder of the saved cases, in the source tree. */
extern const char fuzz_cases_folder[];

/* Points the XDG folders at the scratch folder, so call it before any thread starts. */
struct fuzz_room *fuzz_room_create(void);
void fuzz_room_destroy(struct fuzz_room *room);

/* Writes a file in the scratch folder. The caller frees the path. */
char *fuzz_room_write(const struct fuzz_room *room, const char *name, GBytes *contents);

/* Splits at each "\n--\n", for targets that take a series of packets. Every part is a GBytes with
 * an allocation of its own, so that a read past its end is caught. */
GPtrArray *fuzz_split(GBytes *input);

/* A scene and an engine that plays it. */
struct stage {
	struct fuzz_room *room;
	struct scene *scene;
	struct engine *engine; /* made when it is first needed */
	GHashTable *assets;
	struct asset_cache *cache;
};

/* Takes the scene; NULL gives one with a tangible of every type, whose id is its type's number. */
void stage_init(struct stage *stage, struct fuzz_room *room, struct scene *scene);
void stage_finish(struct stage *stage);

/* Applies an edit or queues an event. */
void stage_control(struct stage *stage, const struct control *control);

/* The same from words that single spaces part. */
void stage_say(struct stage *stage, const char *line);

/* Renders the scene as it is now, and checks that the sound is finite and within full scale. */
void stage_play(struct stage *stage, int blocks);

/* Checks that the connected scene comes back the same from a state file, and that a patch saved
 * from it can be read. */
void stage_check_saving(const struct stage *stage);

bool fuzz_archive(struct fuzz_room *room, GBytes *input);
bool fuzz_bus(struct fuzz_room *room, GBytes *input);
bool fuzz_configuration(struct fuzz_room *room, GBytes *input);
bool fuzz_events(struct fuzz_room *room, GBytes *input);
bool fuzz_hydrogen(struct fuzz_room *room, GBytes *input);
bool fuzz_kit(struct fuzz_room *room, GBytes *input);
bool fuzz_osc(struct fuzz_room *room, GBytes *input);
bool fuzz_patch(struct fuzz_room *room, GBytes *input);
bool fuzz_preset(struct fuzz_room *room, GBytes *input);
bool fuzz_sfz(struct fuzz_room *room, GBytes *input);
bool fuzz_state(struct fuzz_room *room, GBytes *input);
