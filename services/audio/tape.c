#include "audio/tape.h"

#include <stdlib.h>

#include "audio/engine/prepared.h"
#include "ipc/clock.h"

#define MARKS 16384

G_STATIC_ASSERT(TAKE_BLOCK_FRAMES == BLOCK_FRAMES && TAKE_MAX_CHANNELS == ENGINE_MAX_CHANNELS);

struct tape {
	struct engine *engine;
	struct take take;
	uint32_t rate;
	struct shm_ring marks;
	_Atomic int64_t frame;
	atomic_bool ended;

	int64_t origin; /* the take's frame of the engine's first */
	uint64_t plans;
	struct take_block block;
};

static void put_mark(struct tape *tape, struct mark mark)
{
	mark.plans = tape->plans;
	if (shm_ring_push(&tape->marks, &mark) < 0)
		atomic_fetch_add(&tape->take.header->lost_entries, 1);
}

/* After a restart of audio the take goes on with as much silence as the room has heard. */
static int64_t find_origin(const struct tape *tape)
{
	const struct take_header *header = tape->take.header;
	if (atomic_load(&header->rate) == 0)
		return 0;
	int64_t silent_ms = (clock_now_ns() - atomic_load(&header->frames_time_ns)) / NS_PER_MS;
	int64_t frame = atomic_load(&header->frames) + MAX(silent_ms, 0) * tape->rate / 1000;
	return (frame / BLOCK_FRAMES + 2) * BLOCK_FRAMES;
}

static void before_block(void *data, const struct tapped_block *tapped)
{
	struct tape *tape = data;
	const struct block *block = tapped->block;
	if (atomic_load_explicit(&tape->take.header->stopping, memory_order_relaxed)) {
		engine_set_tap(tape->engine, NULL);
		atomic_store(&tape->ended, true);
		return;
	}
	if (block->frame == 0) {
		tape->origin = find_origin(tape);
		put_mark(tape, (struct mark){MARK_START, tape->origin});
	}
	int64_t frame = tape->origin + block->frame;
	if (block->jumped)
		put_mark(tape, (struct mark){MARK_CLOCK, frame, .beat = block->beat,
					     .seconds = block->seconds});
	tape->plans += tapped->adopted;
	if (tapped->adopted)
		put_mark(tape, (struct mark){MARK_PLAN, frame});
	atomic_store_explicit(&tape->frame, frame, memory_order_release);
}

static void on_event(void *data, const struct timed_event *event)
{
	struct tape *tape = data;
	put_mark(tape, (struct mark){MARK_EVENT, tape->origin + event->frame, .event = *event});
}

/* As at the ports, an odd last channel is its pair mixed down. */
static void interleave(float *to, const struct signal *pairs, uint32_t channels)
{
	for (uint32_t channel = 0; channel < channels; channel++) {
		const float *from = pairs[channel / 2].samples[channel % 2];
		bool lacks_right = channel % 2 == 0 && channel + 1 == channels;
		for (size_t i = 0; i < BLOCK_FRAMES; i++)
			to[i * channels + channel] =
				lacks_right ? 0.5F * (from[i] + pairs[channel / 2].samples[1][i])
					    : from[i];
	}
}

static void after_block(void *data, const struct tapped_block *tapped)
{
	struct tape *tape = data;
	struct take_header *header = tape->take.header;
	tape->block.frame = tape->origin + tapped->block->frame - ENGINE_LATENCY_FRAMES;
	interleave(tape->block.samples, tapped->outputs, tape->take.channels);
	if (shm_ring_push(&tape->take.sound, &tape->block) < 0)
		atomic_fetch_add(&header->lost_frames, BLOCK_FRAMES);
	atomic_store_explicit(&header->frames_time_ns, clock_now_ns(), memory_order_relaxed);
	atomic_store_explicit(&header->frames, tape->block.frame + BLOCK_FRAMES,
			      memory_order_release);
}

struct tape *tape_create(struct engine *engine, const struct take *take, uint32_t rate)
{
	struct tape *tape = resident_alloc(sizeof(*tape));
	tape->engine = engine;
	tape->take = *take;
	tape->rate = rate;
	tape->frame = -1;
	shm_ring_attach(&tape->marks, resident_alloc(shm_ring_size(sizeof(struct mark), MARKS)),
			sizeof(struct mark), MARKS);
	engine_set_tap(engine, &(struct engine_tap){tape, before_block, on_event, after_block});
	return tape;
}

void tape_destroy(struct tape *tape)
{
	free(tape->marks.memory);
	free(tape);
}

bool tape_has_ended(const struct tape *tape)
{
	return atomic_load(&tape->ended);
}

int64_t tape_frame(const struct tape *tape)
{
	return atomic_load(&tape->frame);
}

bool tape_next_mark(struct tape *tape, struct mark *mark)
{
	return shm_ring_pop(&tape->marks, mark) == 0;
}
