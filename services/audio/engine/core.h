/* The inside of an engine, shared by engine.c (its set-up and the control thread's calls) and the
 * files that run on the audio thread. */
#pragma once

#include "audio/engine/dsp/limiter.h"
#include "audio/engine/kernels.h"
#include "audio/engine/tap.h"
#include "shm/ring.h"

#define WAITING_EVENTS 4096
#define STANDING_EVENTS 256

struct waiting_event {
	struct timed_event timed;
	int64_t give_up_frame; /* until then it waits for its tangible to appear */
};

struct engine {
	struct engine_config config;
	const struct kernels *kernels;

	/* The control thread's. */
	struct planner *planner;
	bool plan_is_out;
	struct engine_tally tally;

	/* Between the two. */
	struct shm_ring plans; /* of struct plan *, to the audio thread */
	struct shm_ring used_plans; /* and back */
	struct shm_ring events; /* of struct timed_event */
	_Atomic int64_t next_frame;
	_Atomic uint64_t faults;

	/* The audio thread's. The beat is always computed from the anchor, never accumulated. */
	struct schedule *schedule;
	struct engine_tap tap;
	double pace;
	bool pace_changed;
	int64_t anchor_frame;
	double anchor_beat;
	double anchor_seconds;
	int64_t position;
	uint32_t input_lag_frames;
	float input[2][2 * BLOCK_FRAMES]; /* a ring, indexed by position */
	struct signal output[ENGINE_MAX_CHANNELS / 2];
	struct limiter limiters[ENGINE_MAX_CHANNELS / 2];
	int32_t traced_ids[TELEMETRY_TRACES];
	size_t trace_count;
	size_t waiting_count;
	struct waiting_event waiting[WAITING_EVENTS];
	size_t standing_count;
	struct timed_event standing[STANDING_EVENTS];
	struct engine *previous; /* plays the same events until it has been left */
	int64_t previous_lead_frames;
	struct block block;
};

/* Moves the events that are due in this block to their nodes. */
void engine_deliver_events(struct engine *engine);

/* NULL if no node that is wanted has this id. */
struct node *schedule_find_node(const struct schedule *schedule, int32_t id);

/* Keeps what an event leaves standing; and schedules what stands in `previous` for a new engine. */
void engine_remember(struct engine *engine, struct node *node, const struct timed_event *timed);
void engine_recall(struct engine *engine, const struct engine *previous);

void engine_assign_traces(struct engine *engine);
void engine_write_traces(struct engine *engine);
