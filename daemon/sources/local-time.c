/*
 * time = SPAN and clock = FORMAT. One timer on the wall clock waits for the next change. The kernel
 * cancels it when that clock is set or the system resumes, and a watch tells of a new time zone.
 */
#include <errno.h>
#include <string.h>
#include <sys/timerfd.h>

#include "daemon/sources/probe.h"
#include "lib/sources/calendar.h"
#include "lib/util/clock.h"
#include "lib/util/descriptor.h"

struct local_time {
	struct time_window window;
	sd_event_source *timer;
	struct probe *zone;
};

/* Sets the value, and returns when it may change next. */
static time_t evaluate(struct source *source, time_t now)
{
	const struct local_time *local = source->data;

	if (source->config.kind == SOURCE_CLOCK) {
		char text[2 * SOURCE_VALUE_MAX];
		time_t next = clock_format_at(source->text, now, text, sizeof(text));

		source_set(source, SOURCE_PART_VALUE, "%s", text);
		return next;
	}

	struct time_window_state state = time_window_at(&local->window, now);

	source_set_boolean(source, state.holds);
	if (source->occurrence != state.occurrence)
		source_tell(source, SOURCE_PART_VALUE);
	source->occurrence = state.occurrence;
	return state.next;
}

static void update(struct source *source)
{
	const struct local_time *local = source->data;
	struct itimerspec next = { 0 };
	int r;

	tzset();
	/* Arming fails with ECANCELED if the clock was set since the timer was last read. */
	do {
		next.it_value.tv_sec =
			evaluate(source, (time_t)(clock_read(CLOCK_REALTIME) / USEC_PER_SEC));
		r = timerfd_settime(sd_event_source_get_io_fd(local->timer),
		                    TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &next, NULL);
	} while (r < 0 && errno == ECANCELED);
	if (r < 0)
		source_set_unknown(source, "cannot set a timer: %s", strerror(errno));
}

static int on_timer(sd_event_source *timer UNUSED, int fd, uint32_t events UNUSED, void *userdata)
{
	uint64_t expirations;

	if (read(fd, &expirations, sizeof(expirations)) >= 0 || errno == ECANCELED)
		update(userdata);
	return 0;
}

/* The probe is there for its watch alone: the C library reads the zone. */
static void look_at_zone(const char *text UNUSED, void *data UNUSED)
{
}

static void take_zone(struct source *source, void *data UNUSED)
{
	update(source);
}

static int start(struct source *source)
{
	static const struct probe_type zone = { 1, .work = look_at_zone, .done = take_zone };
	struct local_time *local = source->data;
	struct problem unused;
	int r = source->config.kind == SOURCE_TIME
	                ? time_window_parse(source->text, &local->window, &unused)
	                : 0;

	if (r >= 0)
		r = descriptor_watch(source->host->event,
		                     timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC),
		                     EPOLLIN, on_timer, source, &local->timer);
	if (r >= 0)
		r = probe_new(source, &zone, &local->zone);
	if (r < 0)
		return r;
	probe_watch(local->zone, "/etc/localtime");
	update(source);
	return 0;
}

static void stop(struct source *source)
{
	struct local_time *local = source->data;

	sd_event_source_disable_unref(local->timer);
	probe_free(local->zone);
}

const struct source_type local_time_source = { sizeof(struct local_time), start, stop,
	                                       .resume = update };
