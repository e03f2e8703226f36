/* The words that go with a negative errno, for whoever has to mend the cause. */
#pragma once

#include "lib/util/text.h"

struct problem {
	char text[640]; /* what is wrong, and what would do; valid UTF-8, no control characters */
};

PRINTF_LIKE(2) void problem_describe(struct problem *problem, const char *format, ...);

/* Describes the problem and gives `error`, for `return problem_set(...)`. */
#define problem_set(problem, error, ...) (problem_describe((problem), __VA_ARGS__), (error))
