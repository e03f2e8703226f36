/* A one-shot timer on the monotonic clock. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/util/clock.h"

/* USEC_NEVER stops it. */
static inline void timer_set(sd_event_source *timer, usec_t when)
{
	(void)sd_event_source_set_time(timer, (uint64_t)when);
	(void)sd_event_source_set_enabled(timer,
	                                  when == USEC_NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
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
