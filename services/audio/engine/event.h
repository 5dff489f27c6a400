/* Things that happen at one frame and are then forgotten. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "model/cascade.h"

enum event_kind {
	EVENT_NOTE_ON,
	EVENT_NOTE_OFF,
	EVENT_CC,
	EVENT_ACCELERATION, /* for no one tangible: it goes into the block's `sensor` */
	EVENT_HIT, /* for the coins */
	EVENT_AMBIENCE, /* for the room */
};

/* Beyond MIDI's 128, these are controllers too. */
enum {
	CC_BEND = 128, /* its centre is 64 / 127 */
	CC_PRESSURE,
	CC_KEY_PRESSURE, /* plus the key */
};

/* From the -8192..8191 of a wheel to the 0..127 of CC_BEND. */
static inline float bend_as_controller(float bend)
{
	return 64 + bend * (bend < 0 ? 64.0F / 8192 : 63.0F / 8191);
}

struct note {
	float key; /* a MIDI key, or semitones from the target's own note if `relative` */
	float velocity; /* 0..1 */
	bool relative;
	bool mono; /* it takes over from the sender's previous note */
	uint32_t length_frames; /* if not 0, the engine follows it with a note-off */
};

struct event {
	struct event *next; /* within one node's list for a block, by offset */
	uint32_t offset; /* frames into the block */
	enum event_kind kind;
	uint8_t channel; /* of MIDI, from 0 */
	union {
		struct note note;
		struct {
			int number;
			float value; /* 0..1 */
		} cc;
		float acceleration[3];
		struct hit hit;
		struct ambience ambience;
	};
};

#define FRAME_NOW (-1)

/* An event on its way to a tangible. */
struct timed_event {
	int64_t frame; /* of the engine, or FRAME_NOW */
	int32_t id;
	struct event event;
};
