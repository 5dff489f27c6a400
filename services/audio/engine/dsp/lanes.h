/* Puts planar signals side by side, one in each lane, and back. A recursion cannot be vectorised
 * along time; across signals it can. */
#pragma once

#include "audio/engine/dsp/vec.h"
#include "audio/engine/module.h"

VEC_INLINE void lanes_transpose(vec rows[VEC_LANES])
{
#pragma GCC unroll 4
	for (int pass = 1; pass < VEC_LANES; pass *= 2) {
		vec zipped[VEC_LANES];
#pragma GCC unroll 8
		for (size_t i = 0; i < VEC_LANES / 2; i++) {
			zipped[2 * i] = __builtin_shufflevector(rows[i], rows[i + VEC_LANES / 2],
								VEC_ZIP_LOW);
			zipped[2 * i + 1] = __builtin_shufflevector(
				rows[i], rows[i + VEC_LANES / 2], VEC_ZIP_HIGH);
		}
#pragma GCC unroll 16
		for (size_t i = 0; i < VEC_LANES; i++)
			rows[i] = zipped[i];
	}
}

/* frames[n] gets frame `first + n` of every signal. */
VEC_INLINE void lanes_load(const float *const signals[VEC_LANES], size_t first,
			   vec frames[VEC_LANES])
{
#pragma GCC unroll 16
	for (size_t lane = 0; lane < VEC_LANES; lane++)
		frames[lane] = vec_load(signals[lane] + first);
	lanes_transpose(frames);
}

/* Clobbers `frames`. */
VEC_INLINE void lanes_store(float *const signals[VEC_LANES], size_t first, vec frames[VEC_LANES])
{
	lanes_transpose(frames);
#pragma GCC unroll 16
	for (size_t lane = 0; lane < VEC_LANES; lane++)
		vec_store(signals[lane] + first, frames[lane]);
}
