/* Band-limited waveforms, a vector of consecutive frames at a time. A phase is a 32-bit fraction of
 * a cycle, so it wraps by itself and never loses precision. */
#pragma once

#include <stdbool.h>

#include "audio/engine/dsp/vec.h"

#define PHASE_CYCLE 4294967296.0
#define HALF_CYCLE 0x80000000U

/* A jump is smoothed over this many frames on each side. */
#define EDGE_FRAMES 3

/* From this increment on the smoothing of neighbouring jumps overlaps; from the next, a saw or a
 * square has no audible harmonic left. */
#define EDGES_OVERLAP_INCREMENT (HALF_CYCLE / EDGE_FRAMES)
#define NO_HARMONICS_INCREMENT (2 * EDGES_OVERLAP_INCREMENT)

/* -1..1, and 0 at phase 0. */
VEC_INLINE vec phase_signed(uvec phase)
{
	return vec_from_ints((ivec)phase) * (1.0F / HALF_CYCLE);
}

/* A Taylor series over the quarter cycle; the error is below -140 dB. */
VEC_INLINE vec wave_sine(uvec phase)
{
	vec whole = phase_signed(phase);
	vec x = 0.5F - vec_abs(0.5F - vec_abs(whole));
	vec x2 = x * x;
	vec sum = -7.3704309e-3F * x2 + 8.2145887e-2F;
	sum = (((sum * x2 - 0.59926453F) * x2 + 2.5501640F) * x2 - 5.1677128F) * x2 + 3.1415927F;
	return vec_flip(sum * x, whole);
}

/* What a band-limited jump lacks of an ideal one, from 1 at the jump to 0 at `distance` 1. The
 * polynomial is a minimax fit: flat within 0.5 dB to 0.27 of the rate, and at least 54 dB down from
 * 0.77 of the rate, which is what folds to below 10 kHz at 44.1 kHz. */
VEC_INLINE vec edge_residue(vec distance)
{
	vec t = vec_max(1 - distance, vec_all(0));
	vec sum = (38.145766F * t - 135.93122F) * t + 172.53437F;
	sum = (((sum * t - 92.100090F) * t + 22.218609F) * t - 4.3879639F) * t + 0.52052464F;
	return sum * t * t;
}

/* The `sharpness` that wave_saw() needs at this increment. */
static inline float edge_sharpness(uint32_t increment)
{
	return ((float)HALF_CYCLE / EDGE_FRAMES) / (float)(increment | 1);
}

/* Rises through 0 at phase 0. `overlap` is for increments from EDGES_OVERLAP_INCREMENT on. */
VEC_INLINE vec wave_saw(uvec phase, float sharpness, bool overlap)
{
	vec ramp = phase_signed(phase);
	vec residue = edge_residue((1 - vec_abs(ramp)) * sharpness);
	if (overlap)
		residue -= edge_residue((1 + vec_abs(ramp)) * sharpness);
	return ramp - vec_flip(residue, ramp);
}

/* High in the first half cycle. */
VEC_INLINE vec wave_square(uvec phase, float sharpness, bool overlap)
{
	return wave_saw(phase, sharpness, overlap) -
	       wave_saw(phase + HALF_CYCLE, sharpness, overlap);
}
