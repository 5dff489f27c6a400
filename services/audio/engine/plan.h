/* What the control thread hands to the audio thread, and gets back after one block. */
#pragma once

#include <stdatomic.h>

#include "audio/engine/module.h"

/* A connection's fade, which outlives schedules. */
struct fader {
	float position; /* 0..1; the audio thread's */
	atomic_bool silent; /* closed and faded out; the control thread may then remove it */
};

struct feed {
	const struct node *source;
	struct fader *fader;
	bool open;
	bool settled; /* the fade has ended; set by the audio thread */
};

/* A node's feeds are consecutive: its audio feeds, then its control feeds. */
struct inlet {
	struct feed *feeds;
	uint32_t audio_count;
	uint32_t control_count;
};

/* Consecutive nodes of one module, none of which feeds another. */
struct batch {
	const struct module *module;
	uint32_t first;
	uint32_t count;
	bool wired; /* its nodes' inputs stay where they point; set by the audio thread */
};

struct schedule {
	struct node **nodes; /* every source before what it feeds; the master last */
	struct inlet *inlets; /* in step with `nodes` */
	size_t node_count;
	struct feed *feeds;
	struct batch *batches;
	size_t batch_count;
	bool eventful; /* the last block had events; set by the audio thread */
	struct node **by_id; /* those that are not fading out, sorted by id */
	size_t id_count;
	struct node *coins; /* these two are in every schedule, and have the id NO_ID */
	struct node *room;
	struct node *traced[TELEMETRY_TRACES]; /* for each trace, its node or NULL */
};

struct change {
	struct node *node;
	const void *settings;
};

struct plan {
	struct schedule *schedule; /* NULL keeps the present one */
	double bpm;
	size_t change_count;
	struct change changes[];
};
