/* Keeps slow work out of an actor's loop. */
#pragma once

/* Runs `work` on a thread of its own, then `done` on the actor's. */
void offload(void (*work)(void *job), void (*done)(void *job), void *job);
