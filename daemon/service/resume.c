#include "daemon/service/resume.h"

#include <errno.h>
#include <stdbool.h>
#include <sys/timerfd.h>

#include "lib/util/clock.h"
#include "lib/util/memory.h"

#define SHORTEST_SLEEP (50 * USEC_PER_MSEC)
#define END_OF_TIME ((time_t)(UINT64_MAX >> (65 - 8 * sizeof(time_t))))

struct resume_watch {
	int timer;
	sd_event_source *source;
	usec_t time_asleep;
	void (*resumed)(void *userdata);
	void *userdata;
};

/*
 * Whether the system has slept since the last call: CLOCK_BOOTTIME counts sleep, CLOCK_MONOTONIC
 * does not. The order of the readings makes being preempted between them err towards no.
 */
static bool has_slept(struct resume_watch *watch)
{
	usec_t before = clock_now(), boot = clock_read(CLOCK_BOOTTIME), after = clock_now();
	bool slept = boot - after >= watch->time_asleep + SHORTEST_SLEEP;

	watch->time_asleep = boot - before;
	return slept;
}

void resume_watch_forget(struct resume_watch *watch)
{
	(void)has_slept(watch);
}

/* The kernel cancels the timer when the wall clock jumps: at each resume, and when it is set. */
static int on_clock_jump(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED,
                         void *userdata)
{
	struct resume_watch *watch = userdata;
	uint64_t expirations;

	if (read(fd, &expirations, sizeof(expirations)) < 0 && errno != ECANCELED)
		return 0;
	if (has_slept(watch))
		watch->resumed(watch->userdata);
	return 0;
}

static bool arm(int timer, time_t when)
{
	const struct itimerspec once = { .it_value.tv_sec = when };

	return timerfd_settime(timer, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &once, NULL) ==
	       0;
}

DEFINE_CLEANUP(struct resume_watch *, resume_watch_free)

int resume_watch_new(sd_event *event, void (*resumed)(void *userdata), void *userdata,
                     struct resume_watch **ret)
{
	CLEANUP(resume_watch_free) struct resume_watch *watch = NEW(struct resume_watch, 1);

	watch->resumed = resumed;
	watch->userdata = userdata;
	resume_watch_forget(watch);
	watch->timer = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
	if (watch->timer < 0 || !(arm(watch->timer, END_OF_TIME) || arm(watch->timer, CLOCK_LIMIT)))
		return -errno;

	int r = sd_event_add_io(event, &watch->source, watch->timer, EPOLLIN, on_clock_jump, watch);

	if (r >= 0)
		*ret = TAKE(watch);
	return r;
}

void resume_watch_free(struct resume_watch *watch)
{
	if (!watch)
		return;
	sd_event_source_disable_unref(watch->source);
	closep(&watch->timer);
	free(watch);
}
