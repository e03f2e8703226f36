#include "lib/sources/calendar.h"

#include <errno.h>
#include <string.h>

#include "lib/value/value.h"

#define MINUTE 60
#define HOUR 3600
#define DAY 86400
#define WEEKDAYS 7
#define EVERY_DAY 0x7fU
#define FIRST_WEEKDAY 4 /* 1 January 1970 was a Thursday */
#define EN_DASH "\xe2\x80\x93"

/* strftime()'s conversions, by how often their text changes. */
#define BY_SECOND "crsSTX"
#define BY_MINUTE "MR"
#define BY_HOUR "HIklpP"
#define BY_DAY "aAbBCdDeFgGhjmuUVwWxyYzZ%"

static long utc_offset(time_t time)
{
	struct tm local;

	return localtime_r(&time, &local) ? local.tm_gmtoff : 0;
}

/*
 * The time at which the wall clock has advanced by `seconds`, or at which daylight saving makes it
 * jump if that is sooner. No zone jumps there and back within the week that this may span.
 */
static time_t after_wall_seconds(time_t now, int64_t seconds)
{
	time_t before = now, after = now + (time_t)seconds;
	long offset = utc_offset(now);

	if (utc_offset(after) == offset)
		return after;
	while (after - before > 1) {
		time_t middle = before + (after - before) / 2;

		*(utc_offset(middle) == offset ? &before : &after) = middle;
	}
	return after;
}

static bool scan_dash(const char **cursor)
{
	const char *start = text_skip_blanks(*cursor);
	const char *end = *start == '-' ? start + 1 : text_after(start, EN_DASH);

	if (end)
		*cursor = text_skip_blanks(end);
	return end;
}

/* ":07" */
static bool scan_sixtieths(const char **cursor, unsigned *ret)
{
	const char *start = *cursor;

	if (*start != ':')
		return false;
	*cursor = start + 1;
	return value_scan_digits(cursor, ret) && *cursor - start == 3 && *ret < 60;
}

/* "7:30" or "07:30:15", up to "24:00". */
static bool scan_time_of_day(const char **cursor, int *ret)
{
	unsigned hours, minutes, seconds = 0;

	if (!value_scan_digits(cursor, &hours) || hours > 24 || !scan_sixtieths(cursor, &minutes) ||
	    (**cursor == ':' && !scan_sixtieths(cursor, &seconds)))
		return false;
	*ret = (int)(hours * HOUR + minutes * MINUTE + seconds);
	return *ret <= DAY;
}

/* Takes a day's English name, or its first three letters. */
static bool scan_day(const char **cursor, unsigned *ret)
{
	static const char *const names[] = {
		"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday",
		"sun",    "mon",    "tue",     "wed",       "thu",      "fri",    "sat",
	};

	for (unsigned i = 0; i < ARRAY_SIZE(names); i++) {
		const char *end = text_after(*cursor, names[i]);

		if (end) {
			*cursor = end;
			*ret = i % WEEKDAYS;
			return true;
		}
	}
	return false;
}

/* "mon" or "fri-mon" */
static bool scan_days(const char **cursor, unsigned *days)
{
	unsigned day, last;

	if (!scan_day(cursor, &day))
		return false;
	last = day;
	if (scan_dash(cursor) && !scan_day(cursor, &last))
		return false;
	for (; day != last; day = (day + 1) % WEEKDAYS)
		*days |= 1U << day;
	*days |= 1U << last;
	return !**cursor || **cursor == ',' || text_is_blank(**cursor);
}

int time_window_parse(const char *text, struct time_window *ret, struct problem *problem)
{
	const char *cursor = text_skip_blanks(text);
	unsigned days = 0;
	int start, end;

	if (!scan_time_of_day(&cursor, &start) || start == DAY || !scan_dash(&cursor) ||
	    !scan_time_of_day(&cursor, &end))
		return problem_set(problem, -EINVAL,
		                   "'%s' is not a span of the 24-hour clock, such as 22:00-07:00",
		                   EXCERPT(text));
	if (start == end)
		return problem_set(problem, -EINVAL,
		                   "'%s' ends as it begins; a whole day is 00:00-24:00",
		                   EXCERPT(text));
	while (*(cursor = list_skip_separators(cursor))) {
		const char *word = cursor;

		if (!scan_days(&cursor, &days))
			return problem_set(problem, -EINVAL,
			                   "'%s' is not a day or days, such as sat or mon-fri",
			                   EXCERPT(word));
	}
	*ret = (struct time_window){ start, end - start + (end < start ? DAY : 0),
		                     days ? days : EVERY_DAY };
	return 0;
}

struct time_window_state time_window_at(const struct time_window *window, time_t now)
{
	int64_t wall = now + utc_offset(now);

	/* Finds the first occurrence that has not ended. It may have begun yesterday. */
	for (int64_t day = wall / DAY - 1;; day++) {
		int64_t start = day * DAY + window->start, end = start + window->length;
		bool holds = start <= wall;

		if (end > wall && (window->days & 1U << (day + FIRST_WEEKDAY) % WEEKDAYS))
			return (struct time_window_state){
				.holds = holds,
				.occurrence = holds ? start : 0,
				.next = after_wall_seconds(now, (holds ? end : start) - wall),
			};
	}
}

/* The letter of the next conversion, after any flags and width; or NULL. */
static const char *next_conversion(const char *text)
{
	const char *percent = strchr(text, '%');

	return percent ? percent + 1 + strspn(percent + 1, "_-^#0123456789EO") : NULL;
}

static size_t format_time(const char *format, const struct tm *time, char *text, size_t size)
{
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* strftime() takes no arguments by it */
	size_t length = strftime(text, size, format, time);
#pragma GCC diagnostic pop

	text[length] = '\0';
	return length;
}

int clock_format_check(const char *format, size_t longest, struct problem *problem)
{
	/* Wednesday, 27 September 2034 has the longest names. */
	const time_t wordiest = 2043010800;
	struct tm time;
	char text[1024];

	if (!next_conversion(format))
		return problem_set(
			problem, -EINVAL,
			"'%s' would never change; write a strftime format, such as %%H:%%M",
			EXCERPT(format));
	for (const char *at = next_conversion(format); at; at = next_conversion(at + 1))
		if (!*at || !strchr(BY_SECOND BY_MINUTE BY_HOUR BY_DAY, *at))
			return problem_set(
				problem, -EINVAL,
				"'%s' has a %% that is not one of strftime's, such as %%H",
				EXCERPT(format));

	size_t length = format_time(format, gmtime_r(&wordiest, &time), text, sizeof(text));

	if (length == 0 || length > longest || !text_is_printable(text))
		return problem_set(problem, -EINVAL,
		                   "'%s' does not give printable text of up to %zu bytes",
		                   EXCERPT(format), longest);
	return 0;
}

time_t clock_format_at(const char *format, time_t now, char *text, size_t size)
{
	struct tm local = { 0 };
	int step = DAY;

	for (const char *at = next_conversion(format); at && *at; at = next_conversion(at + 1)) {
		if (strchr(BY_SECOND, *at))
			step = 1;
		else if (strchr(BY_MINUTE, *at))
			step = MIN(step, MINUTE);
		else if (strchr(BY_HOUR, *at))
			step = MIN(step, HOUR);
	}
	(void)localtime_r(&now, &local);
	(void)format_time(format, &local, text, size);
	return after_wall_seconds(now, step - (now + local.tm_gmtoff) % step);
}
