/* Audio's dealings with other hosts. The first audio host leads: it publishes the beat, and the
 * waveforms if a display needs them. Any other passes the leader's beat to its player. */
#pragma once

#include "audio/player.h"
#include "ipc/actor.h"

struct ensemble;

/* On a single host it does nothing. */
struct ensemble *ensemble_create(struct actor *actor, struct player *player);
void ensemble_destroy(struct ensemble *ensemble);
