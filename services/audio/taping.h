/* Audio's part in recording, on its control thread: it hears from the recorder that there is a
 * take, says when that needs an engine of its own, and has a scribe follow that engine.
 * Without a take it does nothing. */
#pragma once

#include "audio/player.h"
#include "ipc/actor.h"

struct taping;

/* While there is a take, `on_tick` runs fifty times a second. */
struct taping *taping_create(struct actor *actor, struct shm_store *store,
			     void (*on_tick)(void *data), void *data);

/* Only once the audio thread has stopped. */
void taping_destroy(struct taping *taping);

/* Whether a new engine should be made now, and given to taping_attach(). */
bool taping_wants_engine(struct taping *taping, const struct player *player,
			 const struct scene *scene);

/* Taps the engine, and sets when it succeeds the one that is playing. */
void taping_attach(struct taping *taping, struct rated_engine *rated,
		   const struct engine_config *config, const struct scene *scene);

/* Call these two for every engine: after each engine_update(), and before it is destroyed. */
void taping_follow(struct taping *taping, const struct rated_engine *rated,
		   const struct scene *scene, const struct engine_assets *assets);
void taping_detach(struct taping *taping, const struct rated_engine *rated);
