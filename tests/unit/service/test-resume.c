/* Sleep as the kernel shows it, without sleeping or setting the clock. tests/vm has a real one. */
#include <errno.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>

#include "daemon/service/resume.h"
#include "lib/util/timer.h"
#include "tests/unit/engine/stage.h"

#define EIGHT_HOURS 28800

static time_t seconds_asleep;
static int wall_timer, wall_timer_flags;
static bool kernel_time_is_32_bits;

/* These three take the place of the C library's. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
int clock_gettime(clockid_t clock, struct timespec *time)
{
	*time = (struct timespec){ .tv_sec =
		                           1000 + (clock == CLOCK_BOOTTIME ? seconds_asleep : 0) };
	return 0;
}

int timerfd_create(clockid_t clock, int flags)
{
	int timer = eventfd(0, flags);

	if (clock == CLOCK_REALTIME)
		wall_timer = timer;
	return timer;
}

int timerfd_settime(int timer, int flags, const struct itimerspec *value, struct itimerspec *old)
{
	(void)timer, (void)old;
	if (kernel_time_is_32_bits && value->it_value.tv_sec != (int32_t)value->it_value.tv_sec) {
		errno = EOVERFLOW;
		return -1;
	}
	wall_timer_flags = flags;
	return 0;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static void count(void *resumes)
{
	++*(unsigned *)resumes;
}

static void jump_the_wall_clock(sd_event *event)
{
	assert_int_equal(eventfd_write(wall_timer, 1), 0);
	assert_int_equal(sd_event_run(event, 0), 1);
}

TEST(a_sleep_is_reported_once_and_setting_the_clock_never)
{
	struct resume_watch *watch;
	unsigned resumes = 0;
	sd_event *event;

	seconds_asleep = 60; /* before the daemon started */
	assert_int_equal(sd_event_new(&event), 0);
	assert_int_equal(resume_watch_new(event, count, &resumes, &watch), 0);
	assert_int_equal(wall_timer_flags, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET);
	jump_the_wall_clock(event);
	assert_int_equal(resumes, 0);

	seconds_asleep += EIGHT_HOURS;
	jump_the_wall_clock(event);
	jump_the_wall_clock(event);
	assert_int_equal(resumes, 1);

	seconds_asleep += 1;
	resume_watch_forget(watch);
	jump_the_wall_clock(event);
	assert_int_equal(resumes, 1);
	resume_watch_free(watch);
	sd_event_unref(event);
}

TEST(a_kernel_with_32_bit_time_still_tells_of_a_resume)
{
	struct resume_watch *watch;
	unsigned resumes = 0;
	sd_event *event;

	kernel_time_is_32_bits = true;
	assert_int_equal(sd_event_new(&event), 0);
	assert_int_equal(resume_watch_new(event, count, &resumes, &watch), 0);
	seconds_asleep += EIGHT_HOURS;
	jump_the_wall_clock(event);
	assert_int_equal(resumes, 1);
	resume_watch_free(watch);
	sd_event_unref(event);
}

TEST(a_timer_a_century_away_does_not_fail_the_loop_on_such_a_kernel)
{
	sd_event_source *timer;
	sd_event *event;

	kernel_time_is_32_bits = true;
	assert_int_equal(sd_event_new(&event), 0);
	assert_int_equal(timer_new(event, NULL, NULL, &timer), 0);
	timer_set(timer, USEC_PER_SEC * 3600 * 24 * 365 * 100);
	assert_int_equal(sd_event_run(event, 0), 0);
	sd_event_source_unref(timer);
	sd_event_unref(event);
}

TEST(eight_hours_asleep_cause_no_catch_up)
{
	stage_begin(NINE RGB "refresh = 1s\n");
	base("all", "rainbow", "");
	engine_standby(stage.engine, STAYS_SLEEP, "sleep", stage.now);
	stage_step();
	assert_string_equal(shades(), "000000000");

	stage.now += EIGHT_HOURS * USEC_PER_SEC;
	stage.frames = 0;
	engine_wake(stage.engine);
	stage_step();
	assert_string_not_equal(shades(), "000000000");
	stage_run(500 * MS);
	assert_in_range(stage.frames, 30, 32); /* half a second at 60 frames a second */
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_sleep_is_reported_once_and_setting_the_clock_never),
		cmocka_unit_test(a_kernel_with_32_bit_time_still_tells_of_a_resume),
		cmocka_unit_test(a_timer_a_century_away_does_not_fail_the_loop_on_such_a_kernel),
		cmocka_unit_test(eight_hours_asleep_cause_no_catch_up),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
