/* Reads a region's conditions and modulators against the state of the keyboard. Audio thread. */
#pragma once

#include "shm/bank.h"

struct controllers {
	float sources[SOURCE_SHARED_COUNT];
	float key_pressures[BANK_KEYS];
};

/* What is fixed when a key is struck. */
struct stroke {
	uint32_t serial; /* counts the notes; the seed of their chance */
	int key;
	float detune_cents; /* of a key between two semitones */
	float velocity;
	float channel;
	float held_seconds;
};

bool conditions_hold(const struct bank *bank, const struct bank_region *region,
		     const struct controllers *controllers, const struct stroke *stroke);

/* The region's values after its modulators. They may be out of any range, or not finite. */
void modulate(const struct bank *bank, const struct bank_region *region,
	      const struct controllers *controllers, const struct stroke *stroke,
	      struct bank_values *values);
