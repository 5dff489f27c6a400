/* MIDI messages into an engine's events. The control thread says which tangible each channel plays;
 * the audio thread reads the messages. */
#pragma once

#include <stdatomic.h>

#include "audio/engine/engine.h"

#define MIDI_CHANNELS 16
#define MIDI_KEYS 128
#define MIDI_DRUM_CHANNEL 9 /* channel 10, as people count */

struct midi_input {
	_Atomic int32_t targets[MIDI_CHANNELS]; /* a tangible's id, or NO_ID */
	_Atomic uint64_t messages; /* that have been played */

	/* The audio thread's. A note and a pedal end where they began, wherever the channel now
	 * goes. */
	int32_t sounding[MIDI_CHANNELS][MIDI_KEYS];
	int32_t sustained[MIDI_CHANNELS];
};

/* A message within a cycle of the sound card. */
struct midi_message {
	uint32_t offset; /* frames */
	uint8_t bytes[3];
};

void midi_init(struct midi_input *midi);

/* Control thread. `chosen` has the user's id for each channel, or NO_ID to leave it to the table.
 */
void midi_route(struct midi_input *midi, const struct scene *scene, const int32_t *chosen);

/* Real-time safe. Adds the channel messages among `size` bytes, as far as there is room, and
 * returns the new count. Running status is understood; system messages are passed over. */
size_t midi_parse(const uint8_t *bytes, size_t size, uint32_t offset, struct midi_message *messages,
		  size_t count, size_t capacity);

/* Audio thread: before the cycle of `frames` that the messages belong to is processed. */
void midi_play(struct midi_input *midi, struct engine *engine, const struct midi_message *messages,
	       size_t count, uint32_t frames);
