#include "audio/event_words.h"

#include <math.h>

#include "model/number.h"

#define MIDI_MAX 127.0F

/* The value from which the engine's division gives this share; a whole one if there is any. */
static double midi_value(float share)
{
	float near = share * MIDI_MAX;
	const float candidates[] = {roundf(near), near, nextafterf(near, 0),
				    nextafterf(near, MIDI_MAX)};
	for (size_t i = 0; i < G_N_ELEMENTS(candidates); i++) {
		if (candidates[i] / MIDI_MAX == share)
			return candidates[i];
	}
	return near;
}

static struct control exact_control(const struct timed_event *timed)
{
	const struct event *event = &timed->event;
	const float *axes = event->acceleration;
	switch (event->kind) {
	case EVENT_NOTE_ON:
		return (struct control){
			VERB_NOTE,
			3,
			{{timed->id}, {event->note.key}, {midi_value(event->note.velocity)}}};
	case EVENT_NOTE_OFF:
		return (struct control){VERB_NOTE, 3, {{timed->id}, {event->note.key}, {0}}};
	case EVENT_CC:
		return (struct control){
			VERB_CC,
			3,
			{{timed->id}, {event->cc.number}, {midi_value(event->cc.value)}}};
	case EVENT_ACCELERATION:
		return (struct control){VERB_ACCXYZ, 3, {{axes[0]}, {axes[1]}, {axes[2]}}};
	case EVENT_HIT:
		return hit_to_control(&event->hit);
	case EVENT_AMBIENCE:
		return ambience_to_control(&event->ambience);
	}
	g_assert_not_reached();
}

/* An event holds floats, so the shortest number that gives the same float is as good. */
char *event_format(const struct timed_event *timed)
{
	struct control control = exact_control(timed);
	for (int i = 0; i < control.count; i++) {
		if (control_spec(control.verb)->signature[i] == 'f')
			control.args[i].number = number_from_float((float)control.args[i].number);
	}
	const struct event *event = &timed->event;
	bool is_controller = event->kind == EVENT_CC;
	if (event->channel == 0 && !(is_controller && event->cc.number >= CC_BEND))
		return control_format(&control);
	return cue_format(&(struct cue){CUE_MIDI,
					{timed->id, event->channel + 1,
					 is_controller ? CUE_CONTROLLER : CUE_NOTE,
					 control.args[1].number, control.args[2].number}});
}

struct timed_event event_from_cue(const struct cue *cue, int64_t frame)
{
	struct event event = {.kind = EVENT_CC, .channel = (uint8_t)(cue->numbers[1] - 1)};
	float value = (float)cue->numbers[4] / MIDI_MAX;
	if (cue->numbers[2] == CUE_NOTE) {
		event.kind = value > 0 ? EVENT_NOTE_ON : EVENT_NOTE_OFF;
		event.note = (struct note){fminf((float)cue->numbers[3], MIDI_MAX), value};
	} else {
		event.cc.number = (int)cue->numbers[3];
		event.cc.value = value;
	}
	return (struct timed_event){frame, (int32_t)cue->numbers[0], event};
}
