/* Local time, for `time` and `clock`. The caller reads the clock, and has called tzset(). */
#pragma once

#include <time.h>

#include "lib/util/problem.h"

/* "22:00-07:00 mon-fri" */
struct time_window {
	int start;     /* in seconds after midnight */
	int length;    /* in seconds of the wall clock; a day at most */
	unsigned days; /* on which it begins; bit 0 is Sunday */
};

struct time_window_state {
	bool holds;
	/*
	 * Names the present occurrence, or is 0: its start, in seconds since 1970 on the local wall
	 * clock. An hour that daylight saving repeats gives the same number again.
	 */
	int64_t occurrence;
	time_t next; /* nothing changes before this */
};

MUST_USE int time_window_parse(const char *text, struct time_window *ret, struct problem *problem);
struct time_window_state time_window_at(const struct time_window *window, time_t now);

/* Checks a strftime() format, whose text must never be longer than `longest` bytes. */
MUST_USE int clock_format_check(const char *format, size_t longest, struct problem *problem);

/* Writes the text for `now`, and returns the time before which it does not change. */
time_t clock_format_at(const char *format, time_t now, char *text, size_t size);
