/* The message for the user that goes with a negative errno. */
#pragma once

#include "lib/util/text.h"

struct problem {
	char text[640]; /* the cause and the remedy; valid UTF-8, no control characters */
};

PRINTF_LIKE(2) void problem_describe(struct problem *problem, const char *format, ...);

/* Describes the problem and gives `error`, for `return problem_set(...)`. */
#define problem_set(problem, error, ...) (problem_describe((problem), __VA_ARGS__), (error))
