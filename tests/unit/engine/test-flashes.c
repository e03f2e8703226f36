/* `flash-limit`, judged by the currents of the chip models. The levels are as any feed may send. */
#include <math.h>

#include "tests/unit/engine/stage.h"

#define CHANNELS 6
#define MOST_FLASHES 1024

/* Counts as WCAG 2 does: a flash is a rise and a fall, each of a tenth of full light or more. */
struct observer {
	float weights[3]; /* of red, green and blue */
	bool is_high;
	double extreme;
	usec_t rises[MOST_FLASHES];
	size_t count, most; /* in all, and in any one second */
};

static void observe(struct observer *observer)
{
	double mean = 0;

	for (unsigned i = 0; i < CHANNELS; i++)
		mean += light(0, i + 1) / FULL * observer->weights[i % 3] * 3 / CHANNELS;

	double back = observer->is_high ? observer->extreme - mean : mean - observer->extreme;

	if (back < 0 || back >= 0.1)
		observer->extreme = mean;
	if (back < 0.1)
		return;
	observer->is_high = !observer->is_high;
	if (!observer->is_high)
		return;
	assert_true(observer->count < MOST_FLASHES);
	observer->rises[observer->count++] = stage.now;
	while (observer->most < observer->count &&
	       stage.now - observer->rises[observer->count - 1 - observer->most] < 1000 * MS)
		observer->most++;
}

static void send(const struct levels *levels)
{
	engine_set_levels(stage.engine, levels, stage.now);
	stage_step();
}

static void send_level(float level, usec_t lasting)
{
	send(&(struct levels){ .level = level, .sound = true });
	stage_run(lasting);
}

/* Sends levels that leap about for 8 s. Returns the most flashes that anyone saw in a second. */
static size_t most_flashes(void)
{
	struct observer observers[] = {
		{ .weights = { 1, 0, 0 }, .extreme = 1 },
		{ .weights = { 0, 1, 0 }, .extreme = 1 },
		{ .weights = { 0, 0, 1 }, .extreme = 1 },
		{ .weights = { 0.333F, 0.333F, 0.333F }, .extreme = 1 },
		{ .weights = { 0.2126F, 0.7152F, 0.0722F }, .extreme = 1 },
	};
	struct levels levels = { 0 };
	uint32_t seed = 15;
	size_t most = 0;

	for (unsigned step = 0; step < 400; step++) {
		float reach = (float)(step + 1) / 400;

		for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
			levels_set(&levels, i, reach * (float)(next_random(&seed) % 101) / 100);
		levels.beats += next_random(&seed) % 2;
		levels.sound = next_random(&seed) % 3 == 0;
		if (step % 7 < 2)
			memset(levels.bands, 0, sizeof(levels.bands));
		send(&levels);
		for (unsigned part = 0; part < 4; part++) {
			stage_run(5 * MS);
			for (size_t i = 0; i < ARRAY_SIZE(observers); i++)
				observe(&observers[i]);
		}
	}
	for (size_t i = 0; i < ARRAY_SIZE(observers); i++)
		most = MAX(most, observers[i].most);
	return most;
}

static const char *const ways[][2] = {
	{ "solid", "color=white|modulate=level" },
	{ "solid", "color=blue|modulate=beat|depth=60%" },
	{ "rainbow", "modulate=bass" },
	{ "solid", "type=frames|frame-1=white|frame-2=black|advance=beat" },
	{ "solid", "type=frames|frame-1=red|frame-2=lime|frame-3=blue|advance=beat" },
	{ "vu", "peak-hold=50ms" },
	{ "vu", "colors=black|background=white|peak-hold=0" },
	{ "spectrum", "" },
	{ "beat", "" },
};

TEST(no_way_of_following_sound_flashes_past_the_limit)
{
	for (size_t i = 0; i < ARRAY_SIZE(ways); i++) {
		stage_begin("[audio]\nflash-limit = off\n" SIX RGB);
		base("all", ways[i][0], ways[i][1]);
		assert_in_range(most_flashes(), 4, 50);
		stage_begin(SIX RGB);
		base("all", ways[i][0], ways[i][1]);
		assert_in_range(most_flashes(), 2, 3);
	}
}

TEST(the_limit_can_be_set_and_holds_for_any_gamma)
{
	static const struct {
		const char *board;
		size_t limit;
	} cases[] = {
		{ "[audio]\nflash-limit = 1\n" SIX RGB, 1 },
		{ "[audio]\nflash-limit = 5\n" SIX RGB, 5 },
		{ SIX RGB "gamma = 0.5\n", 3 },
		{ SIX RGB "gamma = 4\n", 3 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		stage_begin(cases[i].board);
		base("all", "pulse", "color=white");
		assert_int_equal(most_flashes(), cases[i].limit);
	}
}

TEST(layers_that_show_through_each_other_share_the_limit)
{
	stage_begin(SIX RGB);
	base("all", "solid", "color=white|modulate=bass");
	play("over", "all", "solid", "color=white|modulate=treble|opacity=50%");
	assert_int_equal(most_flashes(), 3);
}

TEST(a_short_silence_time_does_not_flash)
{
	stage_begin(SIX RGB);
	play("music", "all", "solid", "color=white|silence=10ms");
	assert_in_range(most_flashes(), 0, 3);
}

TEST(a_first_onset_shows_at_once_and_a_second_waits_its_turn)
{
	stage_begin(SIX RGB);
	base("all", "pulse", "color=white");
	send_level(1, 0);
	assert_string_equal(shades(), "999999");
	stage_run(100 * MS);
	send_level(0, 100 * MS);
	assert_string_equal(shades(), "000000");
	send_level(1, 130 * MS);
	assert_true(light(0, 1) < 0.1 * FULL && powf(first_pixel().r, 2.2F) < 0.1F);
	stage_run(15 * MS);
	assert_string_equal(shades(), "999999");
	assert_true(stage.next == USEC_NEVER);
}

TEST(beats_within_the_limit_pass_untouched)
{
	stage_begin(SIX RGB);
	base("all", "pulse", "color=white");
	for (unsigned beat = 0; beat < 8; beat++) {
		send_level(1, 0);
		assert_string_equal(shades(), "999999");
		stage_run(45 * MS);
		send_level(0, 300 * MS);
	}
}

/* At half brightness the first step is no flash, so the flash comes only with the second. */
TEST(a_rise_in_two_steps_counts_from_the_second)
{
	stage_begin(SIX RGB);
	set_brightness("", 50);
	base("all", "pulse", "color=white");
	send_level(0.4F, 300 * MS);
	assert_true(light(0, 1) < 0.1 * FULL);
	send_level(1, 20 * MS);
	assert_true(light(0, 1) > 0.2 * FULL);
	send_level(0, 40 * MS);
	send_level(1, 260 * MS);
	assert_true(light(0, 1) < 0.1 * FULL);
	stage_run(30 * MS);
	assert_true(light(0, 1) > 0.2 * FULL);
}

TEST(a_reload_does_not_start_the_count_again)
{
	stage_begin(SIX RGB);
	base("all", "pulse", "color=white");
	send_level(1, 50 * MS);
	send_level(0, 50 * MS);
	stage_reload(SIX RGB);
	send_level(1, 50 * MS);
	assert_true(light(0, 1) < 0.1 * FULL);
	stage_reload("[audio]\nflash-limit = off\n" SIX RGB);
	assert_string_equal(shades(), "999999");
}

TEST(an_alert_over_the_sound_is_not_limited)
{
	stage_begin(SIX RGB);
	base("all", "pulse", "color=white");
	play("alert", "all", "blink", "color=white|speed=10|opacity=90%");
	assert_in_range(most_flashes(), 9, 50);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_way_of_following_sound_flashes_past_the_limit),
		cmocka_unit_test(the_limit_can_be_set_and_holds_for_any_gamma),
		cmocka_unit_test(layers_that_show_through_each_other_share_the_limit),
		cmocka_unit_test(a_short_silence_time_does_not_flash),
		cmocka_unit_test(a_first_onset_shows_at_once_and_a_second_waits_its_turn),
		cmocka_unit_test(beats_within_the_limit_pass_untouched),
		cmocka_unit_test(a_rise_in_two_steps_counts_from_the_second),
		cmocka_unit_test(a_reload_does_not_start_the_count_again),
		cmocka_unit_test(an_alert_over_the_sound_is_not_limited),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
