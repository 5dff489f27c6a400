/* Events on the audio thread: from the queue to a node's list for one block. */
#include <errno.h>

#include "audio/engine/core.h"

/* A live note goes straight to audio, and so may overtake the edit that places its tangible. */
#define PATIENCE_SECONDS 0.05

void block_post(struct block *block, struct event **list, const struct event *event)
{
	if (block->event_count == BLOCK_EVENTS)
		return;
	while (*list && (*list)->offset <= event->offset)
		list = &(*list)->next;
	struct event *copy = &block->events[block->event_count++];
	*copy = *event;
	copy->next = *list;
	*list = copy;
}

static int enqueue(struct engine *engine, const struct timed_event *event)
{
	if (engine->waiting_count == WAITING_EVENTS)
		return -EAGAIN;
	int64_t patience_frames = (int64_t)(PATIENCE_SECONDS * engine->config.rate);
	engine->waiting[engine->waiting_count++] = (struct waiting_event){
		.timed = *event,
		.give_up_frame = event->frame == FRAME_NOW ? engine->position + patience_frames : 0,
	};
	return 0;
}

int engine_schedule(struct engine *engine, const struct timed_event *event)
{
	if (engine->previous) {
		struct timed_event passed = *event;
		passed.frame += event->frame == FRAME_NOW ? 0 : engine->previous_lead_frames;
		enqueue(engine->previous, &passed);
	}
	return enqueue(engine, event);
}

struct node *schedule_find_node(const struct schedule *schedule, int32_t id)
{
	size_t low = 0;
	size_t high = schedule->id_count;
	while (low < high) {
		size_t middle = (low + high) / 2;
		if (schedule->by_id[middle]->id < id)
			low = middle + 1;
		else
			high = middle;
	}
	return low < schedule->id_count && schedule->by_id[low]->id == id ? schedule->by_id[low]
									  : NULL;
}

/* The coins play the notes that are sent to a Cascade. */
static struct node *find_player(const struct engine *engine, const struct timed_event *timed)
{
	const struct schedule *schedule = engine->schedule;
	if (timed->event.kind == EVENT_HIT)
		return schedule->coins;
	if (timed->event.kind == EVENT_AMBIENCE)
		return schedule->room;
	struct node *node = schedule_find_node(schedule, timed->id);
	return node && node->module == engine->kernels->modules[TYPE_CASCADE] ? schedule->coins
									      : node;
}

static void read_sensor(struct block *block, const struct event *event)
{
	block->sensor.count++;
	block->sensor.frame = block->frame;
	for (size_t axis = 0; axis < G_N_ELEMENTS(event->acceleration); axis++)
		block->sensor.acceleration[axis] = event->acceleration[axis];
}

static void tell_tap(const struct engine *engine, struct timed_event timed)
{
	timed.frame = MAX(timed.frame, engine->block.frame);
	if (engine->tap.on_event)
		engine->tap.on_event(engine->tap.data, &timed);
}

/* Returns whether the event is done with. */
static bool deliver(struct engine *engine, struct waiting_event *waiting)
{
	struct block *block = &engine->block;
	if (waiting->timed.frame >= block->frame + BLOCK_FRAMES)
		return false;
	if (waiting->timed.event.kind == EVENT_ACCELERATION) {
		read_sensor(block, &waiting->timed.event);
		tell_tap(engine, waiting->timed);
		return true;
	}
	struct node *node = find_player(engine, &waiting->timed);
	if (!node)
		return block->frame >= waiting->give_up_frame;
	waiting->timed.event.offset = (uint32_t)MAX(waiting->timed.frame - block->frame, 0);
	block_post(block, &node->events, &waiting->timed.event);
	if (node->id != NO_ID)
		engine_remember(engine, node, &waiting->timed);
	tell_tap(engine, waiting->timed);
	return true;
}

void engine_deliver_events(struct engine *engine)
{
	struct timed_event event;
	while (engine->waiting_count < WAITING_EVENTS && shm_ring_pop(&engine->events, &event) == 0)
		engine_schedule(engine, &event);
	size_t kept = 0;
	for (size_t i = 0; i < engine->waiting_count; i++) {
		if (!deliver(engine, &engine->waiting[i]))
			engine->waiting[kept++] = engine->waiting[i];
	}
	engine->waiting_count = kept;
}
