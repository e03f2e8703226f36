/* What a source follows, read as a time span, a clock's format, a property, a unit and a pin. */
#include <string.h>
#include <systemd/sd-bus.h>

#include "lib/sources/address.h"
#include "lib/sources/calendar.h"
#include "lib/sources/source-config.h"
#include "tests/fuzz/fixture.h"

#define DAY 86400
#define CHANGES 6 /* how many are followed from each start */

/* Each starts on the day before daylight saving makes the clock jump. */
static const struct {
	const char *zone;
	time_t start;
} places[] = {
	{ "CET-1CEST,M3.5.0,M10.5.0/3", 1774699200 },
	{ "CET-1CEST,M3.5.0,M10.5.0/3", 1792843200 },
	{ "LHST-10:30LHDT-11,M10.1.0,M4.1.0", 1775260800 }, /* by half an hour */
	{ "CST5CDT,M3.2.0/0,M11.1.0/1", 1772884800 },       /* at midnight */
};

static time_t go_to(size_t place)
{
	REQUIRE(setenv("TZ", places[place].zone, 1) == 0);
	tzset();
	return places[place].start;
}

/* What someone would say who looks at a clock and a calendar on the wall. */
static bool is_inside(const struct time_window *window, time_t now)
{
	struct tm wall;

	REQUIRE(localtime_r(&now, &wall));

	int since_today = wall.tm_hour * 3600 + wall.tm_min * 60 + wall.tm_sec - window->start;

	if (since_today >= 0)
		return since_today < window->length && (window->days & 1U << wall.tm_wday);
	return since_today + DAY < window->length && (window->days & 1U << (wall.tm_wday + 6) % 7);
}

static void follow_window(const struct time_window *window, time_t now)
{
	for (int change = 0; change < CHANGES; change++) {
		struct time_window_state state = time_window_at(window, now);

		REQUIRE(state.next > now && state.holds == (state.occurrence != 0));
		for (int part = 0; part <= 8; part++)
			REQUIRE(is_inside(window, now + (state.next - 1 - now) * part / 8) ==
			        state.holds);
		now = state.next;
	}
}

static int read_window(const char *text, struct problem *problem)
{
	struct time_window window;
	int r = time_window_parse(text, &window, problem);

	for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(places); i++)
		follow_window(&window, go_to(i));
	return r;
}

static void follow_clock(const char *format, time_t now)
{
	for (int change = 0; change < CHANGES; change++) {
		char first[SOURCE_VALUE_MAX + 1], last[sizeof(first)];
		time_t next = clock_format_at(format, now, first, sizeof(first));

		REQUIRE(next > now);
		(void)clock_format_at(format, next - 1, last, sizeof(last));
		require_same_text(first, last);
		now = next;
	}
}

static int read_clock(const char *text, struct problem *problem)
{
	int r = clock_format_check(text, SOURCE_VALUE_MAX, problem);

	for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(places); i++)
		follow_clock(text, go_to(i));
	return r;
}

/* These go into a match rule between quotes, so they must be just what D-Bus allows. */
static int require_address(int r, const struct property_address *address)
{
	REQUIRE(r < 0 || (sd_bus_service_name_is_valid(address->owner) &&
	                  sd_bus_object_path_is_valid(address->path) &&
	                  sd_bus_interface_name_is_valid(address->interface) &&
	                  sd_bus_member_name_is_valid(address->name)));
	return r;
}

static int read_property(const char *text, struct problem *problem)
{
	struct property_address address;

	return require_address(property_address_parse(text, &address, problem), &address);
}

static int read_unit(const char *text, struct problem *problem)
{
	struct property_address address;

	return require_address(unit_address_parse(text, &address, problem), &address);
}

static int read_pin(const char *text, struct problem *problem)
{
	struct pin_address address;
	int r = pin_address_parse(text, &address, problem);

	REQUIRE(r < 0 || (address.chip[0] && text[strlen(address.chip)] == '.'));
	return r;
}

bool fuzz_source(const uint8_t *bytes, size_t size)
{
	static int (*const readers[])(const char *text, struct problem *problem) = {
		read_window, read_clock, read_property, read_unit, read_pin,
	};
	CLEANUP(free) char *text = fixture_text(bytes, size);
	bool accepted = false;

	for (size_t i = 0; text && i < ARRAY_SIZE(readers); i++) {
		struct problem problem = { "" };

		if (readers[i](text, &problem) < 0)
			require_explanation(&problem);
		else
			accepted = true;
	}
	return accepted;
}
