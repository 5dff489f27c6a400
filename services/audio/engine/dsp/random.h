/* Repeatable randomness with no state but a counter, so that a render is the same every time. */
#pragma once

#include <stdint.h>

static inline uint32_t random_hash(uint32_t value)
{
	value = (value ^ value >> 16) * 0x21f0aaadU;
	value = (value ^ value >> 15) * 0x735a2d97U;
	return value ^ value >> 15;
}

/* -1..1 */
static inline float random_signed(uint32_t value)
{
	return (float)(int32_t)random_hash(value) * (1.0F / 2147483648.0F);
}
