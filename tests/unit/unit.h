/* cmocka, with the headers that it expects before it. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_contains(text, part) \
	do { \
		if (!strstr((text), (part))) \
			fail_msg("\"%s\" lacks \"%s\"", (text), (part)); \
	} while (0)

#define assert_near(value, expected, tolerance) \
	do { \
		double value_ = (value), expected_ = (expected); \
		if (!(fabs(value_ - expected_) <= (tolerance))) \
			fail_msg("%g is not near %g", value_, expected_); \
	} while (0)

/* A repeatable sequence for property tests (xorshift32). The seed must not be 0. */
static inline uint32_t next_random(uint32_t *seed)
{
	*seed ^= *seed << 13;
	*seed ^= *seed >> 17;
	*seed ^= *seed << 5;
	return *seed;
}
