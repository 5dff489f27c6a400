#include <errno.h>
#include <stdlib.h>

#include "audio/engine/core.h"
#include "audio/engine/planner.h"
#include "audio/engine/prepared.h"

#define QUEUED_EVENTS 8192
#define MIDI_MAX 127.0
#define MOST_ACCELERATION 1e4

static void ring_init(struct shm_ring *ring, size_t record_size, size_t capacity)
{
	shm_ring_attach(ring, resident_alloc(shm_ring_size(record_size, capacity)), record_size,
			capacity);
}

struct engine *engine_create(const struct engine_config *config)
{
	struct engine *engine = resident_alloc(sizeof(*engine));
	engine->config = *config;
	engine->kernels = kernels_find(config->isa);
	engine->planner = planner_create(config, engine->kernels);
	ring_init(&engine->plans, sizeof(void *), 1);
	ring_init(&engine->used_plans, sizeof(void *), 1);
	ring_init(&engine->events, sizeof(struct timed_event), QUEUED_EVENTS);
	engine->pace = 1;
	engine->block.rate = (float)config->rate;
	engine->block.bpm = config->bpm;
	engine->block.beats_per_frame = engine->block.bpm / 60 / config->rate;
	engine->block.extra_pair_count = (config->channels - 1) / 2;
	for (size_t i = 0; i < G_N_ELEMENTS(engine->limiters); i++)
		limiter_init(&engine->limiters[i], config->rate);
	/* No tangible has this id, so the first schedule claims or frees every trace. */
	for (size_t i = 0; i < TELEMETRY_TRACES; i++)
		engine->traced_ids[i] = INT32_MAX;
	return engine;
}

void engine_destroy(struct engine *engine)
{
	if (!engine)
		return;
	planner_destroy(engine->planner);
	free(engine->events.memory);
	free(engine->used_plans.memory);
	free(engine->plans.memory);
	free(engine);
}

bool engine_update(struct engine *engine, const struct scene *scene,
		   const struct engine_assets *assets)
{
	struct plan *plan = NULL;
	if (engine->plan_is_out && shm_ring_pop(&engine->used_plans, &plan) < 0)
		return true;
	plan = planner_next(engine->planner, scene, assets, atomic_load(&engine->next_frame));
	engine->plan_is_out = plan && shm_ring_push(&engine->plans, &plan) == 0;
	engine->tally.scenes++;
	engine->tally.plans += engine->plan_is_out;
	return planner_busy(engine->planner);
}

struct engine_tally engine_tally(const struct engine *engine)
{
	return engine->tally;
}

static float midi_value(const struct control *control, int index)
{
	return (float)CLAMP(control->args[index].number, 0, MIDI_MAX);
}

static struct event controller_event(const struct control *control)
{
	int number = control->verb == VERB_BEND ? CC_BEND : CC_PRESSURE;
	float value = midi_value(control, control->count - 1);
	if (control->verb == VERB_BEND)
		value = bend_as_controller((float)CLAMP(control->args[1].number, -8192, 8191));
	else if (control->verb != VERB_PRESSURE)
		number = (int)midi_value(control, 1) +
			 (control->verb == VERB_CC ? 0 : CC_KEY_PRESSURE);
	return (struct event){.kind = EVENT_CC, .cc = {number, value / (float)MIDI_MAX}};
}

int engine_play(struct engine *engine, const struct control *control, int64_t frame)
{
	struct timed_event timed = {.frame = frame};
	switch (control->verb) {
	case VERB_NOTE:
		timed.id = control_int(control, 0);
		timed.event.kind = midi_value(control, 2) > 0 ? EVENT_NOTE_ON : EVENT_NOTE_OFF;
		timed.event.note.key = midi_value(control, 1);
		timed.event.note.velocity = midi_value(control, 2) / (float)MIDI_MAX;
		break;
	case VERB_CC:
	case VERB_BEND:
	case VERB_PRESSURE:
	case VERB_KEY_PRESSURE:
		timed.id = control_int(control, 0);
		timed.event = controller_event(control);
		break;
	case VERB_ACCXYZ:
		timed.event.kind = EVENT_ACCELERATION;
		for (int axis = 0; axis < control->count; axis++)
			timed.event.acceleration[axis] = (float)CLAMP(
				control->args[axis].number, -MOST_ACCELERATION, MOST_ACCELERATION);
		break;
	case VERB_HIT:
		timed.event = (struct event){.kind = EVENT_HIT, .hit = hit_from_control(control)};
		break;
	case VERB_STATE:
		timed.event.kind = EVENT_AMBIENCE;
		timed.event.ambience = ambience_from_control(control);
		break;
	default:
		return -EINVAL;
	}
	return shm_ring_push(&engine->events, &timed);
}

uint64_t engine_hits(const struct engine *engine)
{
	return atomic_load(&engine->block.hits);
}

uint64_t engine_faults(const struct engine *engine)
{
	return atomic_load(&engine->faults);
}
