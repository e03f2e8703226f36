/*
 * The fuzz targets. Each takes any bytes, and aborts if the code that it drives breaks a promise.
 * libFuzzer calls them through entry.c, and a unit test replays the corpus through them.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition) \
	do { \
		if (!(condition)) { \
			(void)fprintf(stderr, "%s:%d: broken promise: %s\n", __FILE__, __LINE__, \
			              #condition); \
			abort(); \
		} \
	} while (0)

/* Each returns whether the code accepted the input. */
bool fuzz_calls(const uint8_t *bytes, size_t size);
bool fuzz_condition(const uint8_t *bytes, size_t size);
bool fuzz_config(const uint8_t *bytes, size_t size);
bool fuzz_feed(const uint8_t *bytes, size_t size);
bool fuzz_effect(const uint8_t *bytes, size_t size);
bool fuzz_openrgb(const uint8_t *bytes, size_t size);
bool fuzz_source(const uint8_t *bytes, size_t size);
bool fuzz_state(const uint8_t *bytes, size_t size);
bool fuzz_target(const uint8_t *bytes, size_t size);
bool fuzz_value(const uint8_t *bytes, size_t size);
