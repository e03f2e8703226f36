/*
 * Merges the levels of several sources. The loudest source is the leader, and its levels are passed
 * on after `delay`. A leader that stops sending is faded out. No I/O, and no clock.
 */
#pragma once

#include "lib/util/macros.h"
#include "protocol/feed/levels.h"

#define MIXER_QUEUE_SIZE 256

/* Starts zeroed. A source is any address that tells it from the others. */
struct mixer {
	usec_t delay; /* may be changed at any time */

	const void *leader;                  /* NULL while fading or at rest */
	uint32_t leader_beats, leader_kicks; /* the leader's own counts */
	struct levels newest;
	usec_t fade_time; /* of the next step down, if nothing is heard before */

	size_t first, count;
	struct mixer_entry {
		usec_t time;
		struct levels levels;
	} queue[MIXER_QUEUE_SIZE];
};

void mixer_offer(struct mixer *mixer, const void *source, const struct levels *levels, usec_t now);
/* Notes that a source has stopped. If it was the leader, the fade starts at once. */
void mixer_withdraw(struct mixer *mixer, const void *source, usec_t now);
/* Drops the delayed levels, and goes to rest at once. */
void mixer_silence(struct mixer *mixer, usec_t now);

/* Gives the newest levels that are due, if there are any. */
bool mixer_take(struct mixer *mixer, usec_t now, struct levels *ret);
/* When to call mixer_take next, or USEC_NEVER. */
usec_t mixer_next(const struct mixer *mixer);
