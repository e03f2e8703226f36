/* Chance without state: the same number always gives the same throw. */
#pragma once

#include <stdint.h>

/* The finaliser of SplitMix64. */
static inline uint64_t hash(uint64_t x)
{
	x += UINT64_C(0x9e3779b97f4a7c15);
	x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
	return x ^ x >> 31;
}

/* One of four independent numbers in [0, 1) from a hash. */
static inline float dice(uint64_t bits, unsigned which)
{
	return (float)(bits >> 16 * which & 0xffff) / 0x10000;
}
