/* The audio thread's side of the engine. Nothing here allocates, locks or waits. */
#include <math.h>
#include <string.h>

#include "audio/engine/core.h"
#include "audio/engine/dsp/denormals.h"
#include "audio/engine/prepared.h"

static double beat_at(const struct engine *engine, int64_t frame)
{
	return engine->anchor_beat +
	       (double)(frame - engine->anchor_frame) * engine->block.beats_per_frame;
}

static double seconds_at(const struct engine *engine, int64_t frame)
{
	return engine->anchor_seconds +
	       (double)(frame - engine->anchor_frame) / engine->config.rate;
}

static void set_anchor(struct engine *engine, int64_t frame, double beat, double seconds)
{
	engine->anchor_frame = frame;
	engine->anchor_beat = beat;
	engine->anchor_seconds = seconds;
}

static void set_tempo(struct engine *engine, double bpm)
{
	struct block *block = &engine->block;
	engine->pace_changed = false;
	double beats_per_frame = engine->pace * bpm / 60 / engine->config.rate;
	if (bpm == block->bpm && beats_per_frame == block->beats_per_frame)
		return;
	set_anchor(engine, block->frame, beat_at(engine, block->frame),
		   seconds_at(engine, block->frame));
	block->bpm = bpm;
	block->beats_per_frame = beats_per_frame;
}

/* A node comes before all that it feeds. */
static void mark_heard(const struct schedule *schedule)
{
	for (size_t i = 0; i < schedule->node_count; i++) {
		const struct inlet *inlet = &schedule->inlets[i];
		schedule->nodes[i]->heard = false;
		for (size_t f = 0; f < inlet->audio_count; f++)
			((struct node *)inlet->feeds[f].source)->heard |= inlet->feeds[f].open;
	}
}

static void adopt(struct engine *engine, const struct plan *plan)
{
	if (plan->schedule) {
		engine->schedule = plan->schedule;
		engine_assign_traces(engine);
		mark_heard(plan->schedule);
	}
	for (size_t i = 0; i < plan->change_count; i++) {
		struct node *node = plan->changes[i].node;
		const void *previous = node->settings;
		node->settings = plan->changes[i].settings;
		node->module->adopt(node, previous, &engine->block);
	}
}

static bool is_finite(const struct engine *engine, const struct signal *signal)
{
	return isfinite(
		engine->kernels->peak(signal->samples[0], (size_t)signal->channels * BLOCK_FRAMES));
}

/* A NaN or an infinity always spreads to the end of its chain, so only the ends are watched. When
 * one shows, every node that it has touched starts afresh. */
static void reset_faulty_nodes(struct engine *engine)
{
	for (size_t i = 0; i < engine->schedule->node_count; i++) {
		struct node *node = engine->schedule->nodes[i];
		if (is_finite(engine, &node->out))
			continue;
		memset(node->state, 0, node->module->state_size);
		prepared_clear_memory(node->settings);
		node->module->adopt(node, NULL, &engine->block);
		node->out.channels = 0;
	}
	atomic_fetch_add(&engine->faults, 1);
}

static void limit_outputs(struct engine *engine)
{
	struct block *block = &engine->block;
	struct node *master = engine->schedule->nodes[engine->schedule->node_count - 1];
	for (int pair = 0; pair <= block->extra_pair_count; pair++) {
		struct signal *signal = pair == 0 ? &master->out : &block->extra_pairs[pair - 1];
		if (!is_finite(engine, signal)) {
			reset_faulty_nodes(engine);
			signal->channels = 0;
		}
		limiter_process(&engine->limiters[pair], signal, &engine->output[pair],
				engine->kernels->peak);
	}
}

static void take_input(struct engine *engine)
{
	struct signal *input = &engine->block.input;
	size_t start = (size_t)(engine->block.frame + engine->input_lag_frames) %
		       G_N_ELEMENTS(engine->input[0]);
	for (int channel = 0; channel < input->channels; channel++)
		memcpy(input->samples[channel], &engine->input[channel][start],
		       sizeof(input->samples[0]));
	if (!is_finite(engine, input))
		memset(input->samples, 0, sizeof(input->samples));
}

static void make_block(struct engine *engine)
{
	struct block *block = &engine->block;
	struct plan *plan = NULL;
	block->frame = engine->position;
	if (shm_ring_pop(&engine->plans, &plan) == 0)
		set_tempo(engine, plan->bpm);
	else if (engine->pace_changed)
		set_tempo(engine, block->bpm);
	block->beat = beat_at(engine, block->frame);
	block->seconds = seconds_at(engine, block->frame);
	if (block->jumped)
		set_anchor(engine, block->frame, block->beat, block->seconds);
	if (plan)
		adopt(engine, plan);
	if (engine->schedule) {
		struct tapped_block tapped = {block, engine->schedule, plan != NULL,
					      engine->output};
		if (engine->tap.before_block)
			engine->tap.before_block(engine->tap.data, &tapped);
		block->event_count = 0;
		for (int pair = 0; pair < block->extra_pair_count; pair++)
			block->extra_pairs[pair].channels = 0;
		take_input(engine);
		engine_deliver_events(engine);
		engine->kernels->run(engine->schedule, block);
		limit_outputs(engine);
		engine_write_traces(engine);
		if (engine->tap.after_block)
			engine->tap.after_block(engine->tap.data, &tapped);
		block->jumped = false;
	}
	atomic_store_explicit(&engine->next_frame, block->frame + BLOCK_FRAMES,
			      memory_order_relaxed);
	if (plan)
		shm_ring_push(&engine->used_plans, &plan);
}

static void store_input(struct engine *engine, const float *const *inputs, uint32_t done,
			uint32_t count)
{
	engine->block.input.channels = inputs && (inputs[0] || inputs[1]) ? 2 : 0;
	size_t start = (size_t)engine->position % G_N_ELEMENTS(engine->input[0]);
	for (int channel = 0; inputs && (inputs[0] || inputs[1]) && channel < 2; channel++) {
		const float *from = inputs[channel] ? inputs[channel] : inputs[!channel];
		memcpy(&engine->input[channel][start], from + done, count * sizeof(float));
	}
}

static void hand_out(const struct engine *engine, float *const *outputs, uint32_t done,
		     uint32_t count)
{
	size_t start = (size_t)engine->position % BLOCK_FRAMES;
	for (int channel = 0; channel < engine->config.channels; channel++) {
		const struct signal *pair = &engine->output[channel / 2];
		if (!outputs[channel])
			continue;
		float *out = outputs[channel] + done;
		memcpy(out, &pair->samples[channel % 2][start], count * sizeof(float));
		bool lacks_right = channel % 2 == 0 && channel + 1 == engine->config.channels;
		for (uint32_t i = 0; lacks_right && i < count; i++)
			out[i] = 0.5F * (out[i] + pair->samples[1][start + i]);
	}
}

void engine_process(struct engine *engine, const float *const *inputs, float *const *outputs,
		    uint32_t frames)
{
	denormals_mode mode = denormals_flush();
	/* A block that is made before all its input has come uses the previous block's, from then
	 * on. */
	if (frames % BLOCK_FRAMES)
		engine->input_lag_frames = BLOCK_FRAMES;
	for (uint32_t done = 0; done < frames;) {
		uint32_t start = (uint32_t)(engine->position % BLOCK_FRAMES);
		uint32_t count = MIN(frames - done, BLOCK_FRAMES - start);
		store_input(engine, inputs, done, count);
		if (start == 0)
			make_block(engine);
		hand_out(engine, outputs, done, count);
		engine->position += count;
		done += count;
	}
	denormals_restore(mode);
}

int64_t engine_position(const struct engine *engine)
{
	return engine->position;
}

double engine_bpm(const struct engine *engine)
{
	return engine->block.bpm;
}

double engine_beat(const struct engine *engine)
{
	return beat_at(engine, engine->position - ENGINE_LATENCY_FRAMES);
}

void engine_set_beat(struct engine *engine, double beat)
{
	double beats = beat - engine_beat(engine);
	engine->anchor_beat += beats;
	engine->anchor_seconds += beats * 60 / engine->block.bpm;
	engine->block.jumped = true;
}

void engine_set_tap(struct engine *engine, const struct engine_tap *tap)
{
	engine->tap = tap ? *tap : (struct engine_tap){0};
}

void engine_set_clock(struct engine *engine, double beat, double seconds)
{
	set_anchor(engine, (engine->position + BLOCK_FRAMES - 1) / BLOCK_FRAMES * BLOCK_FRAMES,
		   beat, seconds);
	engine->block.jumped = true;
}

void engine_succeed(struct engine *engine, struct engine *previous)
{
	engine_set_clock(engine, beat_at(previous, previous->position),
			 seconds_at(previous, previous->position));
	for (size_t i = 0; previous->schedule && i < previous->schedule->node_count; i++)
		previous->schedule->nodes[i]->trace = NULL;
	previous->trace_count = 0;
	previous->config.telemetry = NULL;
	atomic_store(&engine->faults, atomic_load(&previous->faults));
	atomic_store(&engine->block.hits, atomic_load(&previous->block.hits));
	engine_recall(engine, previous);
	for (size_t i = 0; i < previous->waiting_count; i++) {
		struct timed_event timed = previous->waiting[i].timed;
		timed.frame = MAX(timed.frame - previous->position, FRAME_NOW);
		engine_schedule(engine, &timed);
	}
	engine->previous = previous;
	engine->previous_lead_frames = previous->position;
}

void engine_leave_previous(struct engine *engine)
{
	engine->previous = NULL;
}

void engine_set_pace(struct engine *engine, double pace)
{
	engine->pace_changed |= pace != engine->pace;
	engine->pace = pace;
}
