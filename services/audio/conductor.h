/* The control thread's side of a player: keeps its engine in step with the scene, the loader's
 * assets and the sound card's rate. */
#pragma once

#include "audio/player.h"
#include "ipc/actor.h"

struct conductor;

/* Subscribes to the scene and the assets. `on_scene` runs after each change of the scene. */
struct conductor *conductor_create(struct actor *actor, struct player *player,
				   struct shm_store *store,
				   void (*on_scene)(void *data, const struct scene *scene),
				   void *data);

/* Runs the main loop until no other thread is mapping assets for it. */
void conductor_drain(struct conductor *conductor);

/* Only once it is drained and the audio thread has stopped. */
void conductor_destroy(struct conductor *conductor);

/* Call now and then: it notices a change of rate. While the player has no telemetry, as in a
 * standby, the scene is followed and its assets are mapped, but no engine is made. */
void conductor_check(struct conductor *conductor);

bool conductor_has_scene(const struct conductor *conductor);

/* Whether the audio thread is playing: the scene, or an empty table until that comes. */
bool conductor_is_playing(const struct conductor *conductor);

/* Plays an event at once. Returns a negative errno if it is dropped. */
int conductor_play(struct conductor *conductor, const struct control *control);

uint64_t conductor_faults(const struct conductor *conductor);
uint64_t conductor_hits(const struct conductor *conductor);
