/* A look into an engine while it plays, for recordings, stems and exports, and the exact hold on
 * its clock that replaying a recording needs. Everything here runs on the audio thread, or before
 * that thread has the engine. */
#pragma once

#include "audio/engine/plan.h"

struct tapped_block {
	const struct block *block;
	const struct schedule *schedule;
	bool adopted; /* a plan took effect at its start */
	/* After the block: each pair of channels as it goes out, ENGINE_LATENCY_FRAMES late. */
	const struct signal *outputs;
};

/* Each function may be NULL. They are called in this order for every block. */
struct engine_tap {
	void *data;
	void (*before_block)(void *data, const struct tapped_block *tapped);
	/* An event from outside is played; its `frame` is the one at which that happens. */
	void (*on_event)(void *data, const struct timed_event *event);
	/* Every node's `out` and `sent` are those of this block. */
	void (*after_block)(void *data, const struct tapped_block *tapped);
};

/* How often engine_update() has looked at a scene, and how many plans it has sent. */
struct engine_tally {
	uint64_t scenes;
	uint64_t plans;
};

/* Unlike the rest, this is for the control thread. */
struct engine_tally engine_tally(const struct engine *engine);

/* Copies the tap; NULL removes it. */
void engine_set_tap(struct engine *engine, const struct engine_tap *tap);

/* Jumps so that the next block has exactly this `beat` and `seconds`. An engine that is told those
 * of each block that `jumped` in another keeps the same time as it, to the last bit. */
void engine_set_clock(struct engine *engine, double beat, double seconds);

/* Starts a new engine in step with one that is playing, with the keys that are down and the
 * controllers as they stand, and takes the telemetry from that one. Until it is left, the previous
 * engine is passed every event that the new one gets. */
void engine_succeed(struct engine *engine, struct engine *previous);
void engine_leave_previous(struct engine *engine);
