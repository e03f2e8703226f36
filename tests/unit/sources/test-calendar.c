/* In Central Europe, summer time ran from 31 March to 27 October 2024, at 01:00 UTC each. */
#include <stdlib.h>

#include "lib/sources/calendar.h"
#include "tests/unit/unit.h"

static time_t utc(int month, int day, int hour, int minute)
{
	return timegm(&(struct tm){ .tm_year = 124,
	                            .tm_mon = month - 1,
	                            .tm_mday = day,
	                            .tm_hour = hour,
	                            .tm_min = minute });
}

static struct time_window_state at(const char *text, time_t now)
{
	struct time_window window;
	struct problem problem;

	assert_int_equal(time_window_parse(text, &window, &problem), 0);
	return time_window_at(&window, now);
}

static void expect(const char *text, time_t now, bool holds, time_t next)
{
	assert_int_equal(at(text, now).holds, holds);
	assert_int_equal(at(text, now).next, next);
}

/* 5 January 2024 was a Friday. */
TEST(the_days_are_those_on_which_it_begins)
{
	expect("22:00-07:00 mon-fri", utc(1, 6, 5, 59), true, utc(1, 6, 6, 0));
	expect("22:00-07:00 mon-fri", utc(1, 6, 6, 0), false, utc(1, 8, 21, 0));
	expect("22:00-07:00 mon-fri", utc(1, 8, 2, 0), false, utc(1, 8, 21, 0));
	expect("0:00 - 24:00 Saturday-mon, WED", utc(1, 9, 12, 0), false, utc(1, 9, 23, 0));
	expect("0:00 - 24:00 Saturday-mon, WED", utc(1, 7, 12, 0), true, utc(1, 7, 23, 0));
}

TEST(a_start_in_the_skipped_hour_comes_with_the_jump)
{
	expect("02:30-04:00", utc(3, 31, 0, 0), false, utc(3, 31, 1, 0));
	expect("02:30-04:00", utc(3, 31, 1, 0), true, utc(3, 31, 2, 0));
}

TEST(the_repeated_hour_is_the_same_occurrence)
{
	const char *span = "02:15-02:45";

	expect(span, utc(10, 27, 0, 45), false, utc(10, 27, 1, 0));
	expect(span, utc(10, 27, 1, 0), false, utc(10, 27, 1, 15));
	assert_int_equal(at(span, utc(10, 27, 0, 20)).occurrence, utc(10, 27, 2, 15));
	assert_int_equal(at(span, utc(10, 27, 1, 20)).occurrence, utc(10, 27, 2, 15));
}

/* The C library's own local time is the reference. */
TEST(nothing_changes_before_the_next_time)
{
	uint32_t seed = 1;

	for (int i = 0; i < 2000; i++) {
		time_t now = (i % 2 ? utc(3, 25, 0, 0) : utc(10, 21, 0, 0)) +
		             (time_t)(next_random(&seed) % 1000000);
		struct time_window_state span = at("02:30-23:00 sat,sun", now);
		time_t later = now + (time_t)(next_random(&seed) % (span.next - now));
		struct tm local;

		assert_non_null(localtime_r(&later, &local));

		int minute = local.tm_hour * 60 + local.tm_min;

		assert_int_equal(span.holds,
		                 local.tm_wday % 6 == 0 && minute >= 150 && minute < 1380);
	}
}

TEST(a_clock_wakes_only_as_often_as_its_text_changes)
{
	time_t now = utc(1, 5, 12, 34) + 56;
	char text[64];

	assert_int_equal(clock_format_at("%H:%M", now, text, sizeof(text)), utc(1, 5, 12, 35));
	assert_string_equal(text, "13:34");
	assert_int_equal(clock_format_at("%T", now, text, sizeof(text)), now + 1);
	assert_int_equal(clock_format_at("%-H", now, text, sizeof(text)), utc(1, 5, 13, 0));
	assert_int_equal(clock_format_at("%a %%S", now, text, sizeof(text)), utc(1, 5, 23, 0));
	assert_string_equal(text, "Fri %S");
}

TEST(bad_spans_are_refused)
{
	const char *bad[] = {
		"",          "7-9",       "7:0-9:00",     "24:00-1:00",     "1:00-24:01",
		"1:60-2:00", "1:00-1:00", "1:00-2:00 mo", "1:00-2:00 mon-", "1:00-2:00 monsat"
	};
	struct time_window window;
	struct problem problem;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_true(time_window_parse(bad[i], &window, &problem) < 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_days_are_those_on_which_it_begins),
		cmocka_unit_test(a_start_in_the_skipped_hour_comes_with_the_jump),
		cmocka_unit_test(the_repeated_hour_is_the_same_occurrence),
		cmocka_unit_test(nothing_changes_before_the_next_time),
		cmocka_unit_test(a_clock_wakes_only_as_often_as_its_text_changes),
		cmocka_unit_test(bad_spans_are_refused),
	};

	(void)setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	tzset();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
