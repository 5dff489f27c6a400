/* A coin is a free circular plate. Its modes are named (nodal diameters, nodal circles), and their
 * frequencies are those of thin-plate theory for a Poisson's ratio of 0.33. A mode with diameters
 * exists twice, and the relief stamped on a coin tunes the two apart, so they beat. Two more modes,
 * gone in milliseconds, are the tick of the contact. */
#include "audio/engine/dsp/coin.h"

#include <glib.h>
#include <math.h>

#include "audio/engine/dsp/random.h"

#define SHORT_SECONDS 0.09F
#define LONG_SECONDS 1.1F

/* Brightness tilts the spectrum: amplitudes go with the frequency to a power between these. */
#define DULL_TILT (-0.85F)
#define BRIGHT_TILT (-0.1F)

/* How far one coin's overtones may lie from the ideal plate's, in pitch and in level. */
#define PITCH_SPREAD 0.012F
#define LEVEL_SPREAD 0.15F

/* The peak of a strike over the root of its modes' summed squares. */
#define CREST 2.2F

enum family {
	LOWEST,
	RIM, /* diameters only: the edge moves most */
	FACE, /* with a circle: the middle moves too */
	TICK,
	FAMILY_COUNT,
};

static const struct {
	enum family family;
	float ratio;
	float weight;
	float beat; /* if not 0, it is the previous mode's twin, higher by about this share */
	float tick_seconds;
} modes[COIN_MODES] = {
	{LOWEST, 1, 1}, /* (2,0) */
	{LOWEST, 1, 0.22F, 0.0045F},
	{FACE, 1.729F, -0.55F}, /* (0,1) */
	{RIM, 2.328F, 0.7F}, /* (3,0) */
	{RIM, 2.328F, 0.35F, 0.003F},
	{FACE, 3.906F, -0.45F}, /* (1,1) */
	{RIM, 4.11F, -0.6F}, /* (4,0) */
	{RIM, 4.11F, -0.3F, 0.0025F},
	{RIM, 6.3F, 0.5F}, /* (5,0) */
	{FACE, 6.71F, -0.35F}, /* (2,1) */
	{TICK, 3.1F, -0.6F, .tick_seconds = 0.005F},
	{TICK, 5.2F, 0.8F, .tick_seconds = 0.003F},
};

/* Each border meets the coin in its own way, and so favours other modes. */
static const struct border {
	float weights[FAMILY_COUNT];
	float loss; /* overtones die sooner, by their frequency to this power */
} surfaces[] = {
	{{1, 0.75F, 0.8F, 0.9F}, 0.5F}, /* unknown */
	{{1, 1.15F, 0.35F, 0.8F}, 0.4F}, /* left: on its edge, a clear ring */
	{{1, 0.45F, 1.45F, 0.8F}, 0.5F}, /* right: flat on its face, a clank */
	{{1, 1.15F, 1.25F, 1.3F}, 0.25F}, /* top: glass, a long shimmer */
	{{1, 0.6F, 0.5F, 0.5F}, 0.85F}, /* bottom: wood, a mellow knock */
};

/* -1..1, the same for one coin every time. */
static float quirk(const struct strike *strike, int index)
{
	return random_signed(random_hash(strike->seed) + (uint32_t)index);
}

void coin_strike(struct coin *coin, const struct strike *strike)
{
	const struct border *surface = &surfaces[strike->surface + 1];
	float seconds = SHORT_SECONDS + (LONG_SECONDS - SHORT_SECONDS) * strike->ring;
	float tilt = DULL_TILT + (BRIGHT_TILT - DULL_TILT) * strike->brightness;
	float power = 0;
	for (int i = 0; i < COIN_MODES; i++) {
		struct coin_mode *mode = &coin->modes[i];
		float own = i == 0 ? 0 : quirk(strike, i);
		mode->hz = modes[i].beat > 0
				   ? mode[-1].hz * (1 + modes[i].beat * (1 + 0.5F * own))
				   : strike->hz * modes[i].ratio * (1 + PITCH_SPREAD * own);
		mode->amplitude = modes[i].weight * surface->weights[modes[i].family] *
				  powf(modes[i].ratio, tilt);
		if (modes[i].family != LOWEST)
			mode->amplitude *= 1 + LEVEL_SPREAD * quirk(strike, COIN_MODES + i);
		mode->decay_seconds = modes[i].family == TICK
					      ? modes[i].tick_seconds
					      : seconds * powf(modes[i].ratio, -surface->loss);
		power += mode->amplitude * mode->amplitude;
	}
	float scale = strike->amplitude * COIN_PEAK / (CREST * sqrtf(power));
	for (int i = 0; i < COIN_MODES; i++)
		coin->modes[i].amplitude *= scale;
	coin->gains[0] = sinf((1 - strike->pan) * (float)G_PI_4);
	coin->gains[1] = sinf((1 + strike->pan) * (float)G_PI_4);
}
