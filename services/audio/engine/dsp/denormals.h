/* Makes the calling thread's processor treat denormal floats as zero, which keeps decaying tails
 * as cheap as loud sound. */
#pragma once

#include <stdint.h>

typedef uint64_t denormals_mode;

#if defined(__x86_64__)
#include <xmmintrin.h>

#define FLUSH_TO_ZERO 0x8000U
#define DENORMALS_ARE_ZERO 0x0040U

static inline denormals_mode denormals_flush(void)
{
	unsigned mode = _mm_getcsr();
	_mm_setcsr(mode | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
	return mode;
}

static inline void denormals_restore(denormals_mode mode)
{
	_mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
#define FLUSH_TO_ZERO (1U << 24)

static inline void denormals_restore(denormals_mode mode)
{
	__asm__ volatile("msr fpcr, %0" : : "r"(mode));
}

static inline denormals_mode denormals_flush(void)
{
	denormals_mode mode;
	__asm__ volatile("mrs %0, fpcr" : "=r"(mode));
	denormals_restore(mode | FLUSH_TO_ZERO);
	return mode;
}
#else
#error "Tactus runs on x86-64 and arm64"
#endif
