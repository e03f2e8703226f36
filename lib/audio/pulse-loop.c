/* libpulse cannot be told that adding an event failed. Such an event is logged, and never fires. */
#include "lib/audio/pulse-loop.h"

#include <errno.h>
#include <fcntl.h>
#include <pulse/timeval.h>

#include "lib/util/clock.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"

/* The three kinds of event differ only in the types of their callbacks. */
#define DEFINE_EVENT(kind, ...) \
	struct pa_##kind##_event { \
		pa_mainloop_api *api; \
		sd_event_source *source; \
		pa_##kind##_event_cb_t callback; \
		pa_##kind##_event_destroy_cb_t destroy; \
		void *userdata; \
		__VA_ARGS__; \
	}; \
	static void kind##_set_destroy(pa_##kind##_event *event, \
	                               pa_##kind##_event_destroy_cb_t destroy) \
	{ \
		event->destroy = destroy; \
	} \
	static void kind##_free(pa_##kind##_event *event) \
	{ \
		sd_event_source_disable_unref(event->source); \
		if (event->destroy) \
			event->destroy(event->api, event, event->userdata); \
		free(event); \
	}

DEFINE_EVENT(io, int fd)
DEFINE_EVENT(time, struct timeval when)
DEFINE_EVENT(defer, )

static void finish_adding(sd_event_source *source, int result)
{
	if (result < 0)
		(void)log_errno(result, "Cannot watch the sound server");
	else
		(void)sd_event_source_set_priority(source, SD_EVENT_PRIORITY_NORMAL - 1);
}

static uint32_t to_epoll(pa_io_event_flags_t flags)
{
	return (flags & PA_IO_EVENT_INPUT ? EPOLLIN : 0) |
	       (flags & PA_IO_EVENT_OUTPUT ? EPOLLOUT : 0);
}

static int on_io(sd_event_source *source UNUSED, int fd UNUSED, uint32_t revents, void *userdata)
{
	pa_io_event *event = userdata;
	pa_io_event_flags_t flags = (revents & EPOLLIN ? PA_IO_EVENT_INPUT : 0) |
	                            (revents & EPOLLOUT ? PA_IO_EVENT_OUTPUT : 0) |
	                            (revents & EPOLLHUP ? PA_IO_EVENT_HANGUP : 0) |
	                            (revents & EPOLLERR ? PA_IO_EVENT_ERROR : 0);

	event->callback(event->api, event, event->fd, flags, event->userdata);
	return 0;
}

static void io_enable(pa_io_event *event, pa_io_event_flags_t flags)
{
	(void)sd_event_source_set_io_events(event->source, to_epoll(flags));
}

/* libpulse may watch a descriptor twice, which epoll refuses, so each event watches a copy. */
static pa_io_event *io_new(pa_mainloop_api *api, int fd, pa_io_event_flags_t flags,
                           pa_io_event_cb_t callback, void *userdata)
{
	pa_io_event *event = NEW(pa_io_event, 1);
	CLEANUP(close) int copy = fcntl(fd, F_DUPFD_CLOEXEC, 3);
	int r = copy < 0 ? -errno : 0;

	*event = (pa_io_event){ .api = api, .callback = callback, .userdata = userdata, .fd = fd };
	if (r >= 0)
		r = sd_event_add_io(api->userdata, &event->source, copy, to_epoll(flags), on_io,
		                    event);
	if (r >= 0 && sd_event_source_set_io_fd_own(event->source, true) >= 0)
		(void)TAKE_FD(copy);
	finish_adding(event->source, r);
	return event;
}

static int on_time(sd_event_source *source UNUSED, uint64_t now UNUSED, void *userdata)
{
	pa_time_event *event = userdata;

	event->callback(event->api, event, &event->when, event->userdata);
	return 0;
}

/* Times come on the wall clock, but they are timeouts, which setting that clock must not move. */
static void time_restart(pa_time_event *event, const struct timeval *when)
{
	if (when) {
		usec_t left = (usec_t)pa_timeval_load(when) - clock_read(CLOCK_REALTIME);

		event->when = *when;
		(void)sd_event_source_set_time(event->source, clock_now() + MAX(left, 0));
	}
	(void)sd_event_source_set_enabled(event->source, when ? SD_EVENT_ONESHOT : SD_EVENT_OFF);
}

static pa_time_event *time_new(pa_mainloop_api *api, const struct timeval *when,
                               pa_time_event_cb_t callback, void *userdata)
{
	pa_time_event *event = NEW(pa_time_event, 1);

	*event = (pa_time_event){ .api = api, .callback = callback, .userdata = userdata };

	int r = sd_event_add_time(api->userdata, &event->source, CLOCK_MONOTONIC, 0, 0, on_time,
	                          event);

	finish_adding(event->source, r);
	time_restart(event, when);
	return event;
}

static int on_defer(sd_event_source *source UNUSED, void *userdata)
{
	pa_defer_event *event = userdata;

	event->callback(event->api, event, event->userdata);
	return 0;
}

static void defer_enable(pa_defer_event *event, int enable)
{
	(void)sd_event_source_set_enabled(event->source, enable ? SD_EVENT_ON : SD_EVENT_OFF);
}

static pa_defer_event *defer_new(pa_mainloop_api *api, pa_defer_event_cb_t callback, void *userdata)
{
	pa_defer_event *event = NEW(pa_defer_event, 1);

	*event = (pa_defer_event){ .api = api, .callback = callback, .userdata = userdata };

	int r = sd_event_add_defer(api->userdata, &event->source, on_defer, event);

	finish_adding(event->source, r);
	defer_enable(event, true);
	return event;
}

pa_mainloop_api pulse_loop_api(sd_event *event)
{
	return (pa_mainloop_api){
		.userdata = event,
		.io_new = io_new,
		.io_enable = io_enable,
		.io_free = io_free,
		.io_set_destroy = io_set_destroy,
		.time_new = time_new,
		.time_restart = time_restart,
		.time_free = time_free,
		.time_set_destroy = time_set_destroy,
		.defer_new = defer_new,
		.defer_enable = defer_enable,
		.defer_free = defer_free,
		.defer_set_destroy = defer_set_destroy,
	};
}
