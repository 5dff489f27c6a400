/* The audio thread's side of a take: an engine's tap that puts the master into the take's ring, and
 * marks at which frame each plan, event and jump of the clock took effect. It never waits. */
#pragma once

#include "audio/engine/tap.h"
#include "shm/take.h"

enum mark_kind {
	MARK_START, /* the engine's first block */
	MARK_CLOCK,
	MARK_PLAN,
	MARK_EVENT,
};

struct mark {
	enum mark_kind kind;
	int64_t frame; /* of the take */
	uint64_t plans; /* adopted so far */
	double beat;
	double seconds;
	struct timed_event event;
};

struct tape;

/* Control thread; taps an engine that has not played yet. The take outlives the tape. */
struct tape *tape_create(struct engine *engine, const struct take *take, uint32_t rate);

/* Only once it has ended, or the audio thread has let go of its engine. */
void tape_destroy(struct tape *tape);

/* Whether the audio thread has seen the recorder's `stopping`, and is done with the tape. */
bool tape_has_ended(const struct tape *tape);

/* The take's frame of the block that was last begun; -1 before the first. */
int64_t tape_frame(const struct tape *tape);

bool tape_next_mark(struct tape *tape, struct mark *mark);
