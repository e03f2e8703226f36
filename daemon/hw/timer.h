/* One-shot timers on the event loop. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/util/clock.h"

/* A new timer is off. */
static inline MUST_USE int timer_new(sd_event *event, sd_event_time_handler_t handler,
                                     void *userdata, sd_event_source **ret)
{
	int r = sd_event_add_time(event, ret, CLOCK_MONOTONIC, 0, USEC_PER_MSEC, handler, userdata);

	return r < 0 ? r : sd_event_source_set_enabled(*ret, SD_EVENT_OFF);
}

static inline void timer_start(sd_event_source *timer, usec_t delay)
{
	(void)sd_event_source_set_time(timer, (uint64_t)(clock_now() + delay));
	(void)sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}

static inline void timer_stop(sd_event_source *timer)
{
	(void)sd_event_source_set_enabled(timer, SD_EVENT_OFF);
}
