/* The vector type of the instruction set being compiled for. A kernel is written once against
 * these, with GCC's vector extensions, and built for each width. Only the files that meson.build
 * lists as `module_sources` include this, and each name that they share goes through ISA_NAME. */
#pragma once

#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define VEC_LANES 16
#define VEC_INDICES 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
#define VEC_ZIP_LOW 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define VEC_ZIP_HIGH 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#elif defined(__AVX2__)
#include <immintrin.h>
#define VEC_LANES 8
#define VEC_INDICES 0, 1, 2, 3, 4, 5, 6, 7
#define VEC_ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define VEC_ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#else
#if defined(__x86_64__)
#include <xmmintrin.h>
#endif
#define VEC_LANES 4
#define VEC_INDICES 0, 1, 2, 3
#define VEC_ZIP_LOW 0, 4, 1, 5
#define VEC_ZIP_HIGH 2, 6, 3, 7
#endif

#define ISA_JOIN(name, isa) name##_##isa
#define ISA_EXPAND(name, isa) ISA_JOIN(name, isa)
#define ISA_NAME(name) ISA_EXPAND(name, ISA)

#define VEC_INLINE static inline __attribute__((always_inline))

typedef float vec __attribute__((vector_size(VEC_LANES * 4)));
typedef int32_t ivec __attribute__((vector_size(VEC_LANES * 4)));
typedef uint32_t uvec __attribute__((vector_size(VEC_LANES * 4)));
typedef float unaligned_vec __attribute__((vector_size(VEC_LANES * 4), aligned(4)));

/* Loads and stores need no alignment. */
VEC_INLINE vec vec_load(const float *from)
{
	return *(const unaligned_vec *)from;
}

VEC_INLINE void vec_store(float *to, vec value)
{
	*(unaligned_vec *)to = value;
}

VEC_INLINE vec vec_all(float value)
{
	return value - (vec){0};
}

/* 0, 1, 2, ... */
VEC_INLINE vec vec_indices(void)
{
	return (vec){VEC_INDICES};
}

VEC_INLINE vec vec_from_ints(ivec value)
{
	return __builtin_convertvector(value, vec);
}

VEC_INLINE ivec vec_truncate(vec value)
{
	return __builtin_convertvector(value, ivec);
}

/* `mask` is the result of a comparison. */
VEC_INLINE vec vec_select(ivec mask, vec yes, vec no)
{
	return (vec)((mask & (ivec)yes) | (~mask & (ivec)no));
}

/* Both give `b` if either is NaN. */
#if defined(__AVX512F__)
#define vec_min(a, b) ((vec)_mm512_min_ps(a, b))
#define vec_max(a, b) ((vec)_mm512_max_ps(a, b))
#elif defined(__AVX2__)
#define vec_min(a, b) ((vec)_mm256_min_ps(a, b))
#define vec_max(a, b) ((vec)_mm256_max_ps(a, b))
#elif defined(__x86_64__)
#define vec_min(a, b) ((vec)_mm_min_ps(a, b))
#define vec_max(a, b) ((vec)_mm_max_ps(a, b))
#else
VEC_INLINE vec vec_min(vec a, vec b)
{
	return vec_select(a < b, a, b);
}

VEC_INLINE vec vec_max(vec a, vec b)
{
	return vec_select(a > b, a, b);
}
#endif

/* A NaN passes, so that the engine still sees it. */
VEC_INLINE vec vec_clamp(vec value, float low, float high)
{
	return vec_min(vec_all(high), vec_max(vec_all(low), value));
}

VEC_INLINE vec vec_abs(vec value)
{
	return (vec)((ivec)value & INT32_MAX);
}

/* `value`, negated in the lanes where `sign` is negative. */
VEC_INLINE vec vec_flip(vec value, vec sign)
{
	return (vec)((ivec)value ^ ((ivec)sign & INT32_MIN));
}

VEC_INLINE vec vec_smoothstep(vec position)
{
	return position * position * (3 - 2 * position);
}

VEC_INLINE vec vec_mix(vec from, vec to, vec share)
{
	return from + (to - from) * share;
}

VEC_INLINE vec vec_sqrt(vec value)
{
#if defined(__AVX512F__)
	return _mm512_sqrt_ps(value);
#elif defined(__AVX2__)
	return _mm256_sqrt_ps(value);
#elif defined(__x86_64__)
	return _mm_sqrt_ps(value);
#else
	for (int lane = 0; lane < VEC_LANES; lane++)
		value[lane] = __builtin_sqrtf(value[lane]);
	return value;
#endif
}

/* Leaves -1..1 alone, and bends whatever is beyond it towards 2. */
VEC_INLINE vec vec_bound(vec value)
{
	vec limited = vec_clamp(value, -3, 3);
	vec excess = limited - vec_clamp(value, -1, 1);
	return limited - 0.25F * excess * vec_abs(excess);
}

/* base[index] in each lane. */
VEC_INLINE vec vec_gather(const float *base, ivec index)
{
#if defined(__AVX512F__)
	return _mm512_i32gather_ps((__m512i)index, base, 4);
#elif defined(__AVX2__)
	return _mm256_i32gather_ps(base, (__m256i)index, 4);
#else
	return (vec){base[index[0]], base[index[1]], base[index[2]], base[index[3]]};
#endif
}

/* The same, much faster, for indices below 2 * VEC_LANES; that many floats must be readable. */
VEC_INLINE vec vec_pick(const float *base, ivec index)
{
#if defined(__AVX512F__)
	return _mm512_permutex2var_ps(vec_load(base), (__m512i)index, vec_load(base + VEC_LANES));
#elif defined(__AVX2__)
	vec low = _mm256_permutevar8x32_ps(vec_load(base), (__m256i)index);
	vec high = _mm256_permutevar8x32_ps(vec_load(base + VEC_LANES), (__m256i)index);
	return _mm256_blendv_ps(low, high, (vec)(index << 28));
#else
	return vec_gather(base, index);
#endif
}

/* Catmull-Rom interpolation between `at` and `next`. */
VEC_INLINE vec vec_cubic(vec before, vec at, vec next, vec after, vec fraction)
{
	vec slope = 0.5F * (next - before);
	vec bend = slope + at - next;
	vec cubic = bend + (at - next) + 0.5F * (after - at);
	return ((cubic * fraction - (bend + cubic)) * fraction + slope) * fraction + at;
}
