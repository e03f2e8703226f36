#pragma once

#include <time.h>

#include "lib/util/macros.h"

/* The latest second that every kernel accepts: 32-bit kernels before 5.1 refuse later ones. */
#define CLOCK_LIMIT INT32_MAX

static inline usec_t clock_read(clockid_t clock)
{
	struct timespec time;

	(void)clock_gettime(clock, &time);
	return time.tv_sec * USEC_PER_SEC + time.tv_nsec / 1000;
}

static inline usec_t clock_now(void)
{
	return clock_read(CLOCK_MONOTONIC);
}

static inline struct timespec clock_to_timespec(usec_t time)
{
	return (struct timespec){
		.tv_sec = (time_t)(time / USEC_PER_SEC),
		.tv_nsec = (long)(time % USEC_PER_SEC * 1000),
	};
}
