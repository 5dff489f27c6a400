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
