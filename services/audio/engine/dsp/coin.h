/* What a struck coin sounds like, as a handful of decaying sines. Pure and real-time safe. */
#pragma once

#include <stdint.h>

#define COIN_MODES 12

/* The peak of a full-energy strike is about this, before panning. */
#define COIN_PEAK 0.4F

struct strike {
	float hz; /* of the lowest mode */
	float amplitude; /* 0..1 */
	float brightness; /* 0..1 */
	float ring; /* 0, the shortest decay, to 1, the longest */
	float pan; /* -1..1 */
	int surface; /* -1..3 */
	uint32_t seed; /* which coin it is */
};

struct coin_mode {
	float hz;
	float amplitude;
	float decay_seconds; /* to fall by 60 dB */
};

/* No mode outlasts the first. */
struct coin {
	struct coin_mode modes[COIN_MODES];
	float gains[2];
};

void coin_strike(struct coin *coin, const struct strike *strike);
