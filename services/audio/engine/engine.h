/* The sound of a scene: pure DSP, with no I/O. Two threads use an engine. The control thread tells
 * it the scene; the audio thread pulls frames, and only computes. Offline they are one thread.
 *
 * Inside, sound is always made in blocks of BLOCK_FRAMES, counted from the engine's first frame, so
 * the result cannot depend on how a host slices its calls. Edits take effect at the start of a
 * block, and events at their own frame. */
#pragma once

#include "audio/engine/event.h"
#include "model/control.h"
#include "model/scene.h"
#include "shm/telemetry.h"

#define BLOCK_FRAMES 64
#define ENGINE_MAX_CHANNELS 16
#define ENGINE_MIN_RATE 8000
#define ENGINE_MAX_RATE 384000

/* The limiter's look-ahead: the engine's frame N comes out as frame N + ENGINE_LATENCY_FRAMES. */
#define ENGINE_LATENCY_FRAMES 32

struct engine;
struct plugin_host;

struct cascade_config {
	double gamma; /* a hit's amplitude is its energy to this power; 0 for the usual one */
	bool flip_y;
	bool state_on_master; /* /state governs all of the sound, not the coins alone */
};

struct engine_config {
	uint32_t rate;
	int channels; /* 1 mixes down; pairs after the first carry only what is routed to them */
	double bpm; /* until the first scene takes effect */
	const char *isa; /* one of engine_isas(), or NULL for the best */
	struct telemetry *telemetry; /* may be NULL */
	struct plugin_host *plugins; /* may be NULL; it outlives the engine */
	struct cascade_config cascade;
};

/* The loader's results, mapped. */
struct engine_assets {
	GHashTable *by_key; /* a request's key to a GPtrArray of struct shm_segment */
	uint64_t generation; /* rises when that changes */
};

/* The instruction sets that this processor can run, best first; NULL past the last. */
const char *engine_isas(size_t index);

/* Control thread. */

struct engine *engine_create(const struct engine_config *config);

/* Only once the audio thread has let go of it. */
void engine_destroy(struct engine *engine);

/* Moves the sound towards this scene, and frees what the audio thread has finished with. Returns
 * true while there is more to do: call it again after another block has been made. */
bool engine_update(struct engine *engine, const struct scene *scene,
		   const struct engine_assets *assets);

/* Queues a ROUTE_AUDIO message for `frame`. Returns -EAGAIN if the queue is full. */
int engine_play(struct engine *engine, const struct control *control, int64_t frame);

/* How often a module has been reset for making a NaN or an infinity. Any thread. */
uint64_t engine_faults(const struct engine *engine);

/* How many /hit messages have struck a coin. Any thread. */
uint64_t engine_hits(const struct engine *engine);

/* Audio thread; all real-time safe. */

/* `inputs` is two buffers and `outputs` one for each channel; any of them, or `inputs` itself, may
 * be NULL. */
void engine_process(struct engine *engine, const float *const *inputs, float *const *outputs,
		    uint32_t frames);

/* Queues an event from the audio thread itself. Returns -EAGAIN if too many are waiting. */
int engine_schedule(struct engine *engine, const struct timed_event *event);

/* How many frames engine_process() has handed out. */
int64_t engine_position(const struct engine *engine);

/* The tempo, and the beat of the next frame that engine_process() will hand out. */
double engine_bpm(const struct engine *engine);
double engine_beat(const struct engine *engine);

/* Jumps so that the next frame handed out is at `beat`. */
void engine_set_beat(struct engine *engine, double beat);

/* From the next block on, beats pass `pace` times as fast as the tempo says. */
void engine_set_pace(struct engine *engine, double pace);
