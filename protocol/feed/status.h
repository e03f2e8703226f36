/* What a source of levels is doing. */
#pragma once

#include <stdbool.h>
#include <string.h>

#define AUDIO_DETAIL_SIZE 384

/* The numbers are part of the feed's format. */
enum audio_state {
	AUDIO_IDLE, /* levels are not wanted, or nothing is playing */
	AUDIO_LISTENING,
	AUDIO_UNAVAILABLE,
};

struct audio_status {
	enum audio_state state;
	char detail[AUDIO_DETAIL_SIZE]; /* what it listens to, or why it cannot */
};

static inline bool audio_status_equal(const struct audio_status *a, const struct audio_status *b)
{
	return a->state == b->state && strcmp(a->detail, b->detail) == 0;
}
