/* Some events outlast their frame: a key that is down, a controller's value, an Oscillator that has
 * been played and drones no more. The engine keeps the last of each, so that a successor can be
 * told. Audio thread. */
#include "audio/engine/core.h"

#define FAINTEST_VELOCITY (1 / 127.0F)

/* Whether `event` leaves nothing of `old`. One note-off stands for all of its node's. */
static bool replaces(const struct event *event, const struct event *old)
{
	bool is_note = event->kind == EVENT_NOTE_ON || event->kind == EVENT_NOTE_OFF;
	if (is_note && old->kind == EVENT_NOTE_ON)
		return event->note.key == old->note.key;
	return event->kind == old->kind &&
	       (event->kind != EVENT_CC || event->cc.number == old->cc.number);
}

void engine_remember(struct engine *engine, struct node *node, const struct timed_event *timed)
{
	size_t kept = 0;
	for (size_t i = engine->standing_count == STANDING_EVENTS; i < engine->standing_count;
	     i++) {
		const struct timed_event *old = &engine->standing[i];
		if (old->id != timed->id ||
		    (node->remembered && !replaces(&timed->event, &old->event)))
			engine->standing[kept++] = *old;
	}
	engine->standing[kept] = *timed;
	engine->standing_count = kept + 1;
	node->remembered = true;
}

void engine_recall(struct engine *engine, const struct engine *previous)
{
	for (size_t i = 0; i < previous->standing_count; i++) {
		struct timed_event timed = previous->standing[i];
		const struct node *node = schedule_find_node(previous->schedule, timed.id);
		if (!node || !node->remembered)
			continue;
		timed.frame = 0;
		bool is_oscillator = node->module == previous->kernels->modules[TYPE_OSCILLATOR];
		if (timed.event.kind == EVENT_NOTE_OFF && !is_oscillator)
			continue;
		/* A drum that was never sent its note-off must not be struck again. */
		if (timed.event.kind == EVENT_NOTE_ON && !is_oscillator && node->out.channels == 0)
			continue;
		/* A note of no length is not heard, but ends the drone. */
		if (timed.event.kind == EVENT_NOTE_OFF) {
			struct timed_event struck = timed;
			struck.event.kind = EVENT_NOTE_ON;
			struck.event.note.velocity = FAINTEST_VELOCITY;
			engine_schedule(engine, &struck);
		}
		engine_schedule(engine, &timed);
	}
}
