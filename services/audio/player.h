/* All that the audio thread has, and the one function that it runs. It knows nothing of PipeWire.
 * The control thread touches only the atomic members. */
#pragma once

#include <stdatomic.h>

#include "audio/handover.h"
#include "audio/midi.h"

/* One cycle of the sound card. */
struct cycle {
	uint32_t frames;
	uint32_t rate;
	uint32_t clock_id;
	uint64_t position; /* in frames of that clock */
	int64_t time_ns; /* when the cycle began */
	const float *inputs[2];
	float *outputs[ENGINE_MAX_CHANNELS]; /* NULL for a port that is not linked */
	const struct midi_message *midi; /* in order of time */
	size_t midi_count;
};

/* An engine together with the rate that it was made for. */
struct rated_engine {
	struct engine *engine;
	uint32_t rate;
	bool succeeds; /* it takes over from the one that is playing without a break in the sound */
	double grid_beats; /* and waits for a multiple of this to do so, unless it is 0 */
};

struct player {
	int channels;
	bool keeps_others_time; /* other hosts share the beat, so it must never fall behind */
	struct telemetry *telemetry;
	struct plugin_host *plugins; /* for its engines */
	struct midi_input midi;

	/* From the control thread. A replaced engine may be freed once `playing` no longer is it,
	 * and then `overlapping` is false. */
	_Atomic(const struct rated_engine *) offered;
	SHM_LATEST(struct beat_anchor) leader; /* another host's beat, to be followed */
	atomic_bool silenced; /* fade out, as before leaving */

	/* To the control thread. */
	_Atomic(const struct rated_engine *) playing;
	atomic_bool overlapping;
	_Atomic uint64_t cycles;
	_Atomic uint64_t xruns;
	_Atomic uint32_t rate;
	_Atomic uint32_t quantum;
	_Atomic float load; /* the share of a cycle spent in the callback, smoothed */
	atomic_bool audible; /* some output is not faded out */

	float fades[ENGINE_MAX_CHANNELS];
	bool on_grid;
	bool rejoining; /* fading out, in order to jump to the leader's beat */
	uint32_t clock_id;
	uint64_t next_position;
	struct handover handover;
};

/* Real-time safe. */
void player_process(struct player *player, const struct cycle *cycle);
