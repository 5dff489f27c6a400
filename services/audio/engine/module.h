/* What a module's DSP file implements. A node is one tangible's instance of a module.
 *
 * A node has settings and state. Settings are made from the tangible on the control thread and
 * never change; an edit brings new ones. State belongs to the audio thread and survives edits.
 *
 * The engine hands a module all of its nodes that can run at the same time. Signals are planar, so
 * a kernel vectorises along time where it can, and where it cannot (a recursive filter) puts the
 * nodes side by side in lanes with dsp/lanes.h. */
#pragma once

#include "audio/engine/engine.h"
#include "model/mapping.h"

/* Replaced settings, and all that they hold, stay valid this long, for fading out. */
#define SETTINGS_GRACE_SECONDS 0.1
#define CROSSFADE_SECONDS 0.012
#define NODE_GATES 32
#define NODE_MEMORIES 2
#define BLOCK_EVENTS 8192

struct signal {
	_Alignas(64) float samples[2][BLOCK_FRAMES];
	int channels; /* 0 is silence and 1 is mono; samples beyond that are undefined */
};

static inline const float *signal_right(const struct signal *signal)
{
	return signal->samples[signal->channels > 1];
}

/* A note that the engine will end. */
struct gate {
	int64_t end_frame;
	struct note note;
};

struct node {
	const void *settings;
	void *state; /* zeroed at first; aligned to 64 bytes */
	const struct signal *in; /* the sum of its audio connections */
	const struct signal *control; /* the sum of its controllers' `out` */
	struct event *events; /* to play in this block */
	struct event *sent; /* a controller's notes for its targets in this block */
	int32_t id;
	int gate_count;
	bool remembered; /* the engine's standing events for its id are this node's */
	bool heard; /* one of its outgoing connections is open */
	float progress; /* for the display, 0..1 */
	struct signal out;

	const struct module *module;
	struct trace *trace; /* NULL if nobody can watch */
	struct signal in_sum;
	struct signal control_sum;
	struct gate gates[NODE_GATES];
};

/* The two channels of a controller's `out`. Both are 0 where it changes nothing. */
enum control_channel {
	CONTROL_SWING, /* -1..1: how far to turn a knob */
	CONTROL_DIP, /* -1..0: the share to take away from a level */
};

/* The last reading of a phone's accelerometer, in the phone's own unit. */
struct sensor {
	uint64_t count; /* of readings so far */
	int64_t frame;
	float acceleration[3];
};

/* The block being made. */
struct block {
	int64_t frame;
	double beat; /* at its first frame */
	double beats_per_frame;
	double seconds; /* of playing; like `beat`, it jumps with the clock */
	double bpm;
	float rate;
	bool jumped; /* `beat` does not follow from the previous block's */
	struct sensor sensor;
	_Atomic uint64_t hits; /* struck since the engine began */
	struct signal input;
	/* What goes straight to the sound card's second and later pairs; silent when a block
	 * starts. */
	struct signal extra_pairs[ENGINE_MAX_CHANNELS / 2 - 1];
	int extra_pair_count;
	size_t event_count;
	struct event events[BLOCK_EVENTS];
};

/* Inserts a copy into a node's `events` or `sent`, after those of the same offset. */
void block_post(struct block *block, struct event **list, const struct event *event);

/* Everything outside a tangible that settings may depend on. */
struct globals {
	double bpm;
	double meter;
	double swing;
	scale_mask scale;
};

struct prepared;

struct preparation {
	const struct scene *scene;
	/* For the master it is the Volume in force, and for the coins the Cascade; or NULL. */
	const struct tangible *tangible;
	struct globals globals;
	double rate;
	int channels;
	struct cascade_config cascade;
	bool sequenced; /* a Sequencer is connected to it and not muted */
	bool loading; /* the whole patch is new to the engine, so no hand has placed this */
	struct plugin_host *plugins; /* may be NULL */

	const struct engine_assets *assets;
	struct prepared *prepared;
	const struct prepared *previous;
};

/* The segments of the tangible's asset `index`, kept mapped for these settings; NULL if there is
 * none, or none yet. */
const GPtrArray *prepare_asset(struct preparation *preparation, int index);

/* Keeps what the previous settings had at `index`, for an asset whose successor is not ready. */
const GPtrArray *prepare_previous_asset(struct preparation *preparation, int index);

/* Zeroed, resident memory for the audio thread, aligned to 64 bytes. The node's previous memory in
 * that `slot` is kept, contents and all, unless it is smaller than *size. Sets *size to its size.
 */
void *prepare_memory(struct preparation *preparation, int slot, size_t *size);

/* Takes an object that these settings point to, and releases it with them on the control thread. */
void prepare_hold(struct preparation *preparation, void *object, GDestroyNotify release);

/* The node's previous settings, or NULL. */
const void *prepare_previous(const struct preparation *preparation);

struct module {
	size_t settings_size;
	size_t state_size;
	/* A change of subtype makes a new node, and crossfades to it. */
	bool renew_on_subtype;
	/* It follows node->control itself. Otherwise controllers move the level of its `out`. */
	bool takes_control;

	/* Control thread. `settings` is zeroed. Settings that come out the same are not sent. */
	void (*prepare)(void *settings, struct preparation *preparation);

	/* Audio thread: node->settings has changed. `previous` is NULL for a new node, and after a
	 * fault, when its state and memory have been zeroed again. */
	void (*adopt)(struct node *node, const void *previous, const struct block *block);

	/* Audio thread: sets each node's `out`. A silent node should cost next to nothing. */
	void (*process)(struct node *const *nodes, size_t count, struct block *block);
};
