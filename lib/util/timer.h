/* A one-shot timer on the monotonic clock. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

#include "lib/util/clock.h"

/*
 * USEC_NEVER stops the timer. So does any time more than 68 years after boot, since some kernels
 * refuse it and that would fail the event loop.
 */
static inline void timer_set(sd_event_source *timer, usec_t when)
{
	bool comes = when / USEC_PER_SEC < CLOCK_LIMIT;

	(void)sd_event_source_set_time(timer, (uint64_t)when);
	(void)sd_event_source_set_enabled(timer, comes ? SD_EVENT_ONESHOT : SD_EVENT_OFF);
}

/* It starts stopped. */
MUST_USE static inline int timer_new(sd_event *event, sd_event_time_handler_t handler,
                                     void *userdata, sd_event_source **ret)
{
	int r = sd_event_add_time(event, ret, CLOCK_MONOTONIC, 0, 1, handler, userdata);

	if (r >= 0)
		timer_set(*ret, USEC_NEVER);
	return r;
}
