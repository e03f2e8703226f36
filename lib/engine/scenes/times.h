/* The latest occurrence of each `time` input that scenes follow, so that it fires only once. */
#pragma once

#include "lib/ini/names.h"

struct seen_time {
	char input[NAME_MAX_BYTES + 1];
	int64_t occurrence; /* never 0 */
	bool holds;         /* now; this is not saved */
};

/* Starts zeroed. The owner frees the items. */
struct seen_times {
	struct seen_time *items;
	size_t count;
};

/* NULL if it has never held. */
const struct seen_time *seen_times_find(const struct seen_times *times, const char *input);

/* Notes the input's present occurrence, which is 0 between two. Returns whether it is a new one. */
bool seen_times_note(struct seen_times *times, const char *input, int64_t occurrence);
