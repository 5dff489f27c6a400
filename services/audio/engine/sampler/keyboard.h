/* Keys, pedals and controllers: turns a Sampleplay's events into voices. Audio thread. */
#pragma once

#include "audio/engine/sampler/choir.h"

struct key {
	struct stroke stroke;
	int64_t frame; /* at which it was struck */
	float asked; /* the event's own key, by which its note-off is known */
	bool relative;
	bool down;
	bool sounding; /* down, or held by a pedal */
	bool caught; /* by the sostenuto pedal */
};

struct keyboard {
	const struct rig *rig;
	struct controllers controllers;
	bool moved; /* a controller has, since the voices last followed */
	bool touched[SOURCE_SHARED_COUNT]; /* set by a player, and so kept when the bank changes */
	uint32_t serial;
	float previous_velocity;
	uint32_t counts[BANK_COUNTERS];
	uint32_t counted_serials[BANK_COUNTERS];
	struct key keys[BANK_KEYS];
	struct choir choir;
};

/* New notes come from this rig, which may be NULL. The voices of the old one stay. */
void keyboard_use(struct keyboard *keyboard, const struct rig *rig);

/* `key` is the MIDI key that the event stands for. With `rings_out`, only loops heed its end. */
void keyboard_press(struct keyboard *keyboard, const struct event *event, float key, bool rings_out,
		    const struct block *block);
void keyboard_lift(struct keyboard *keyboard, const struct event *event, const struct block *block);
void keyboard_control(struct keyboard *keyboard, const struct event *event,
		      const struct block *block);

/* After a block's events. */
void keyboard_settle(struct keyboard *keyboard, const struct block *block);
