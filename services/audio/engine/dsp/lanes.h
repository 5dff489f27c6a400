/* Puts planar signals side by side, one in each lane, and back. A recursion cannot be vectorised
 * along time; across signals it can. */
#pragma once

#include "audio/engine/dsp/vec.h"
#include "audio/engine/module.h"

/* A quad is four lanes. Shuffles within quads, and of whole quads, are the cheapest everywhere. */
#define QUADS (VEC_LANES / 4)
#define ZIP_AT(lane) (lane), (lane) + VEC_LANES, (lane) + 1, (lane) + VEC_LANES + 1
#define QUAD(n) 4 * (n), 4 * (n) + 1, 4 * (n) + 2, 4 * (n) + 3
#if QUADS == 4
#define ZIP_IN_QUADS(lane) ZIP_AT(lane), ZIP_AT((lane) + 4), ZIP_AT((lane) + 8), ZIP_AT((lane) + 12)
#define EVERY_OTHER_QUAD(n) QUAD(n), QUAD((n) + 2), QUAD((n) + 4), QUAD((n) + 6)
#elif QUADS == 2
#define ZIP_IN_QUADS(lane) ZIP_AT(lane), ZIP_AT((lane) + 4)
#define EVERY_OTHER_QUAD(n) QUAD(n), QUAD((n) + 2)
#else
#define ZIP_IN_QUADS(lane) ZIP_AT(lane)
#define EVERY_OTHER_QUAD(n) QUAD(n)
#endif

VEC_INLINE void lanes_zip_in_quads(vec rows[4])
{
	vec first = rows[0];
	vec second = rows[1];
	rows[0] = __builtin_shufflevector(first, rows[2], ZIP_IN_QUADS(0));
	rows[1] = __builtin_shufflevector(first, rows[2], ZIP_IN_QUADS(2));
	rows[2] = __builtin_shufflevector(second, rows[3], ZIP_IN_QUADS(0));
	rows[3] = __builtin_shufflevector(second, rows[3], ZIP_IN_QUADS(2));
}

/* Works on every fourth row. */
VEC_INLINE void lanes_unzip_quads(vec *rows)
{
	vec unzipped[QUADS];
#pragma GCC unroll 2
	for (size_t i = 0; i + 1 < QUADS; i += 2) {
		unzipped[i / 2] =
			__builtin_shufflevector(rows[4 * i], rows[4 * i + 4], EVERY_OTHER_QUAD(0));
		unzipped[(i + QUADS) / 2] =
			__builtin_shufflevector(rows[4 * i], rows[4 * i + 4], EVERY_OTHER_QUAD(1));
	}
#pragma GCC unroll 4
	for (size_t i = 0; i < QUADS; i++)
		rows[4 * i] = unzipped[i];
}

VEC_INLINE void lanes_transpose(vec rows[VEC_LANES])
{
#pragma GCC unroll 4
	for (size_t first = 0; first < VEC_LANES; first += 4) {
		lanes_zip_in_quads(rows + first);
		lanes_zip_in_quads(rows + first);
	}
#pragma GCC unroll 4
	for (size_t row = 0; row < 4; row++) {
#pragma GCC unroll 2
		for (int pass = 1; pass < QUADS; pass *= 2)
			lanes_unzip_quads(rows + row);
	}
}

/* Lane n gets the sum of the lanes of rows[n]. Clobbers `rows`. */
VEC_INLINE vec lanes_sum(vec rows[VEC_LANES])
{
#pragma GCC unroll 4
	for (size_t half = VEC_LANES / 2; half > 0; half /= 2) {
#pragma GCC unroll 8
		for (size_t i = 0; i < half; i++)
			rows[i] = __builtin_shufflevector(rows[i], rows[i + half], VEC_ZIP_LOW) +
				  __builtin_shufflevector(rows[i], rows[i + half], VEC_ZIP_HIGH);
	}
	return rows[0];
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
