#include "audio/player.h"

#include <math.h>
#include <string.h>

#include "ipc/clock.h"

#define FADE_SECONDS 0.008F
#define LOAD_SECONDS 0.5F

/* After a dropout shorter than this the music goes on where it stopped, so that none is lost. */
#define LONGEST_PAUSE_SECONDS 0.15

/* A follower closes a small distance to its leader by playing a little faster or slower. */
#define CATCH_UP_SECONDS 0.4
#define MOST_PACE_CHANGE 0.01
#define FARTHEST_CATCH_UP_SECONDS 0.025
#define LEADER_PATIENCE_NS NS_PER_SECOND

/* The beat follows the sound card's frames. Where those break off (a new process, engine or clock),
 * it is carried across by the time that has passed since the last anchor. */
static void keep_on_grid(struct player *player, struct engine *engine, const struct cycle *cycle)
{
	bool same_clock = player->on_grid && cycle->clock_id == player->clock_id;
	int64_t skipped = (int64_t)(cycle->position - player->next_position);
	struct beat_anchor anchor;
	if (same_clock && skipped > 0 && skipped < cycle->rate) {
		atomic_fetch_add(&player->xruns, atomic_load(&player->audible));
		double seconds = (double)skipped / cycle->rate;
		if (player->keeps_others_time || seconds > LONGEST_PAUSE_SECONDS)
			engine_set_beat(engine,
					engine_beat(engine) + seconds * engine_bpm(engine) / 60);
	} else if ((!same_clock || skipped != 0) &&
		   shm_latest_load(&player->telemetry->clock, &anchor) == 0) {
		double beat = beat_anchor_at(&anchor, cycle->time_ns);
		if (isfinite(beat))
			engine_set_beat(engine, beat);
	}
	player->on_grid = true;
	player->clock_id = cycle->clock_id;
	player->next_position = cycle->position + cycle->frames;
}

/* A new tempo reaches the hosts at different moments; until both have it, they are not compared. */
static void follow_leader(struct player *player, struct engine *engine, const struct cycle *cycle)
{
	struct beat_anchor leader;
	bool led = shm_latest_load(&player->leader, &leader) == 0 &&
		   leader.bpm == engine_bpm(engine) &&
		   cycle->time_ns - leader.time_ns < LEADER_PATIENCE_NS;
	double behind_seconds =
		led ? (beat_anchor_at(&leader, cycle->time_ns) - engine_beat(engine)) * 60 /
				leader.bpm
		    : 0;
	player->rejoining = fabs(behind_seconds) > FARTHEST_CATCH_UP_SECONDS;
	if (player->rejoining && !atomic_load(&player->audible)) {
		engine_set_beat(engine, beat_anchor_at(&leader, cycle->time_ns));
		player->rejoining = false;
		behind_seconds = 0;
	}
	engine_set_pace(engine, 1 + CLAMP(behind_seconds / CATCH_UP_SECONDS, -MOST_PACE_CHANGE,
					  MOST_PACE_CHANGE));
}

/* The anchor is the cycle's end, where the tempo is the one that it leaves in force. */
static void publish_anchor(struct player *player, const struct engine *engine,
			   const struct cycle *cycle)
{
	struct beat_anchor anchor = {
		.beat = engine_beat(engine),
		.bpm = engine_bpm(engine),
		.time_ns = cycle->time_ns + cycle->frames * NS_PER_SECOND / cycle->rate,
		.rate = cycle->rate,
	};
	shm_latest_store(&player->telemetry->clock, &anchor);
}

/* Each port fades in by itself when it is linked, since links are made one at a time. A fade first
 * waits out the engine's latency: a new engine's sound begins abruptly at the end of that. */
static void fade_outputs(struct player *player, const struct cycle *cycle)
{
	bool silenced = player->rejoining || atomic_load(&player->silenced);
	float step = (silenced ? -1.0F : 1.0F) / (FADE_SECONDS * (float)cycle->rate);
	float lead = fabsf(step) * ENGINE_LATENCY_FRAMES;
	bool audible = false;
	for (int channel = 0; channel < player->channels; channel++) {
		float *samples = cycle->outputs[channel];
		float fade = samples ? player->fades[channel] : 0;
		audible |= fade > 0;
		for (uint32_t i = 0; samples && i < cycle->frames && (silenced || fade < 1 + lead);
		     i++) {
			fade = CLAMP(fade + step, 0, 1 + lead);
			float share = CLAMP(fade - lead, 0, 1);
			samples[i] *= share * share * (3 - 2 * share);
		}
		player->fades[channel] = fade;
	}
	atomic_store(&player->audible, audible);
}

static void play_silence(struct player *player, const struct cycle *cycle)
{
	for (int channel = 0; channel < player->channels; channel++) {
		if (cycle->outputs[channel])
			memset(cycle->outputs[channel], 0, cycle->frames * sizeof(float));
		player->fades[channel] = 0;
	}
	handover_end(&player->handover);
	player->on_grid = false;
	atomic_store(&player->audible, false);
}

static void account(struct player *player, const struct cycle *cycle, int64_t start_ns)
{
	float cycle_seconds = (float)cycle->frames / (float)cycle->rate;
	float share = (float)(clock_now_ns() - start_ns) * 1e-9F / cycle_seconds;
	float load = atomic_load(&player->load);
	atomic_store(&player->load, load + (share - load) * fminf(cycle_seconds / LOAD_SECONDS, 1));
	atomic_store(&player->rate, cycle->rate);
	atomic_store(&player->quantum, cycle->frames);
	atomic_fetch_add(&player->cycles, 1);
}

/* Takes an offered engine at once, unless it is a successor: that is returned, to wait its turn. */
static const struct rated_engine *take_offer(struct player *player, const struct cycle *cycle)
{
	const struct rated_engine *offered = atomic_load(&player->offered);
	const struct rated_engine *playing = atomic_load(&player->playing);
	if (offered == playing)
		return NULL;
	if (offered && offered->succeeds && playing && playing->rate == cycle->rate)
		return offered;
	play_silence(player, cycle);
	atomic_store(&player->playing, offered);
	return NULL;
}

/* Returns the engine that plays at the end of the cycle. */
static struct engine *fill_cycle(struct player *player, struct engine *engine,
				 const struct rated_engine *successor, const struct cycle *cycle)
{
	struct buffers buffers = {.inputs = {cycle->inputs[0], cycle->inputs[1]},
				  .frames = cycle->frames};
	memcpy(buffers.outputs, cycle->outputs, sizeof(buffers.outputs));
	int64_t wait_frames =
		successor ? handover_frames_until(engine, successor->grid_beats, cycle->rate)
			  : INT64_MAX;
	if (successor && wait_frames < cycle->frames) {
		handover_process(&player->handover, engine,
				 buffers_take(&buffers, (uint32_t)wait_frames));
		handover_begin(&player->handover, successor->engine, engine, cycle->rate);
		atomic_store(&player->overlapping, true);
		atomic_store(&player->playing, successor);
		engine = successor->engine;
	}
	handover_process(&player->handover, engine, buffers);
	return engine;
}

void player_process(struct player *player, const struct cycle *cycle)
{
	int64_t start_ns = clock_now_ns();
	const struct rated_engine *successor = take_offer(player, cycle);
	const struct rated_engine *rated = atomic_load(&player->playing);
	if (rated && rated->rate == cycle->rate) {
		keep_on_grid(player, rated->engine, cycle);
		follow_leader(player, rated->engine, cycle);
		midi_play(&player->midi, rated->engine, cycle->midi, cycle->midi_count,
			  cycle->frames);
		publish_anchor(player, fill_cycle(player, rated->engine, successor, cycle), cycle);
		fade_outputs(player, cycle);
	} else {
		play_silence(player, cycle);
	}
	atomic_store(&player->overlapping, player->handover.from != NULL);
	account(player, cycle, start_ns);
}
