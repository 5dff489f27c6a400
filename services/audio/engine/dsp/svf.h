/* The trapezoidal state-variable filter, in state-space form. Its state transition never enlarges
 * the state, whatever the coefficients, and neither does a blend of two transitions; so it stays
 * stable when they are swept or interpolated at any speed.
 *
 *	step = in - low
 *	band' = keep * band + cross * step
 *	low' = low + cross * band + pull * step
 *	band-pass = (band + band') / 2, low-pass = (low + low') / 2
 *	high-pass = in - damping * band-pass - low-pass
 */
#pragma once

#include <math.h>

#define SVF_HIGHEST_CUTOFF 0.49F /* of the rate */

struct svf {
	float keep;
	float cross;
	float pull;
};

struct svf_state {
	float band;
	float low;
};

/* `cutoff` is a share of the rate; `damping` is 1 / Q. */
static inline struct svf svf_design(float cutoff, float damping)
{
	float g = tanf((float)M_PI * fminf(cutoff, SVF_HIGHEST_CUTOFF));
	float scale = 2 / (1 + g * (g + damping));
	return (struct svf){scale - 1, scale * g, scale * g * g};
}

static inline float svf_lowpass(const struct svf *svf, struct svf_state *state, float in)
{
	struct svf_state before = *state;
	float step = in - before.low;
	state->band = svf->keep * before.band + svf->cross * step;
	state->low = before.low + svf->cross * before.band + svf->pull * step;
	return 0.5F * (before.low + state->low);
}
