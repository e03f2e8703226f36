#include <errno.h>

#include "tests/unit/engine/stage.h"

TEST(the_higher_and_then_the_newer_layer_wins)
{
	stage_begin(SIX RGB);
	base("all", "solid", "color=blue");
	play("high", "six.1", "solid", "color=red|priority=60");
	play("old", "all", "solid", "color=lime");
	assert_string_equal(shades(), "900090");
	play("new", "all", "solid", "color=white");
	assert_string_equal(shades(), "900999");
	stop("NEW");
	stop("high");
	assert_string_equal(shades(), "090090");
	stop("old");
	stop("old");
	assert_string_equal(shades(), "009009");
	assert_string_equal(stage.ended, "new:stopped high:stopped old:stopped ");
}

TEST(a_base_set_under_a_layer_shows_when_it_expires)
{
	stage_begin(SIX RGB);
	play("l", "all", "solid", "color=red|duration=2s");
	base("all", "solid", "color=blue");
	stage_run(1999 * MS);
	assert_string_equal(shades(), "900900");
	stage_run(1 * MS);
	assert_string_equal(shades(), "009009");
	assert_string_equal(stage.ended, "l:expired ");
	assert_true(stage.next == USEC_NEVER);
}

TEST(repeats_end_a_layer_even_out_of_sight)
{
	stage_begin(SIX RGB);
	play("hidden", "all", "blink", "repeat=2|priority=1");
	play("top", "all", "solid", "color=red");
	stage_watch();
	stage_run(2079 * MS);
	assert_string_equal(stage.ended, "");
	stage_run(2 * MS);
	assert_string_equal(stage.ended, "hidden:finished ");
	assert_int_equal(stage.steps, 1);
}

TEST(repeats_leave_a_base_dark)
{
	stage_begin(SIX RGB);
	base("all", "cycle", "repeat=1|period=1s");
	stage_run(1001 * MS);
	assert_string_equal(shades(), "000000");
	assert_string_equal(motion(0), "static");
	assert_true(stage.next == USEC_NEVER);
}

TEST(what_moves_below_goes_on_moving)
{
	stage_begin(SIX);
	base("all", "chase", "color=white");
	play("l", "all", "solid", "duration=300ms");
	stage_run(300 * MS);
	assert_string_equal(shades(), "009000");
	stage_run(100 * MS);
	assert_string_equal(shades(), "000900");
}

TEST(opacity_and_fades_mix_with_what_is_below)
{
	/* Half-way in Oklab from black to white is an eighth of the light. */
	const double half = FULL / 8, half_a_step = FULL / 255 / 2;

	stage_begin(SIX);
	play("l", "six.1", "solid", "opacity=50%");
	assert_near(light(0, 1), half, half_a_step);
	play("f", "six.2", "solid", "fade=1s");
	base("six.3", "solid", "fade=1s");
	assert_true(light(0, 2) == 0 && light(0, 3) == 0);
	stage_run(500 * MS);
	assert_near(light(0, 2), half, half_a_step);
	assert_near(light(0, 3), half, half_a_step);
	stage_run(600 * MS);
	assert_string_equal(motion(0), "static");
	stop("f");
	assert_string_equal(stage.ended, "f:stopped ");
	stage_run(500 * MS);
	assert_near(light(0, 2), half, half_a_step);
	stage_run(500 * MS);
	assert_true(light(0, 2) == 0 && stage.next == USEC_NEVER);
}

TEST(a_new_value_neither_restarts_nor_flickers)
{
	stage_begin(SIX);
	play("v", "all", "progress", "color=white|value=50%|fade=1s|duration=5s");
	stage_run(4000 * MS);
	stage_watch();
	play("v", "all", "progress", "color=white|value=0.6667|fade=1s|duration=5s");
	stage_run(4000 * MS);
	assert_string_equal(shades(), "999900");
	assert_near(stage.chips[0].least[2], FULL, 1);
	assert_string_equal(stage.ended, "");
	stage_run(1000 * MS);
	assert_string_equal(stage.ended, "v:expired ");
}

TEST(a_counted_layer_played_again_starts_again)
{
	stage_begin(SIX);
	play("b", "all", "blink", "repeat=2");
	stage_run(1600 * MS);
	play("b", "all", "blink", "repeat=2");
	assert_string_equal(shades(), "999999");
	stage_run(2000 * MS);
	assert_string_equal(stage.ended, "");
}

static void beat(uint32_t number)
{
	engine_set_levels(stage.engine, &(struct levels){ .sound = true, .beats = number },
	                  stage.now);
	stage_step();
	stage_run(500 * MS);
}

TEST(a_layer_that_counts_beats_ends_on_its_last_even_out_of_sight)
{
	static const char keys[] = "type=frames|frame-1=red|frame-2=lime|advance=beat|repeat=1";

	stage_begin(SIX RGB);
	base("all", "solid", "color=blue");
	beat(0);
	play("seen", "six.1", "solid", keys);
	beat(1);
	assert_string_equal(shades(), "090009");
	beat(2);
	assert_string_equal(shades(), "009009");
	assert_string_equal(stage.ended, "seen:finished ");

	play("hidden", "six.1", "solid", keys);
	play("top", "all", "solid", "");
	assert_true(engine_wants_levels(stage.engine));
	beat(4);
	assert_string_equal(stage.ended, "seen:finished hidden:finished ");
	assert_false(engine_wants_levels(stage.engine));
}

static void begin_a_long_ending(void)
{
	size_t count;

	stage_begin(SIX RGB);
	play("l", "all", "solid", "color=red");
	play("l", "all", "solid", "color=red|fade=30min");
	stop("l");
	base("all", "solid", "color=blue");

	const struct layer *const *layers = engine_layers(stage.engine, &count);

	assert_true(count == 1 && layers[0]->ending);
	assert_string_equal(shades(), "900900");
}

TEST(a_stop_a_play_or_a_reset_cuts_an_ending_short)
{
	begin_a_long_ending();
	stop("l");
	assert_string_equal(shades(), "009009");
	assert_string_equal(stage.ended, "l:stopped ");

	begin_a_long_ending();
	play("l", "six.1", "solid", "color=lime");
	assert_string_equal(shades(), "090009");
	stop("l");
	assert_string_equal(shades(), "009009");
	assert_string_equal(stage.ended, "l:stopped l:stopped ");

	begin_a_long_ending();
	engine_reset(stage.engine, stage.now);
	stage_step();
	assert_string_equal(shades(), "000000");
}

TEST(a_lease_ends_with_its_client)
{
	stage_begin(SIX);
	play("kept", "six.1", "solid", "");
	play("leased", "six.2", "solid", "lease=yes");
	engine_release(stage.engine, ":1.1", stage.now);
	stage_step();
	assert_string_equal(shades(), "900000");
	assert_string_equal(stage.ended, "leased:released ");
}

TEST(only_its_maker_or_an_admin_ends_a_layer)
{
	struct actor other = { .user = 1000 };

	stage_begin(SIX);
	play("l", "all", "solid", "");
	assert_int_equal(engine_stop(stage.engine, "l", &other, stage.now, &stage.problem),
	                 -EACCES);
	assert_int_equal(engine_play(stage.engine, "l", NO_CHIP,
	                             &(struct request){ .target = "all", .effect = "blink" }, NULL,
	                             &other, stage.now, &stage.problem),
	                 -EACCES);
}

TEST(there_are_256_layers_at_most)
{
	char name[16];

	stage_begin(SIX);
	for (int i = 0; i < 256; i++) {
		text_format(name, sizeof(name), "l%d", i);
		play(name, "six.1", "solid", "fade=1h");
	}
	assert_int_equal(try_play("more", "all", "solid", ""), -E2BIG);
	play("l0", "six.2", "solid", "");
	stop("l1");
	play("more", "six.3", "solid", "");
	assert_string_equal(shades(), "099000");
}

TEST(silence_lets_what_is_below_show)
{
	stage_begin(SIX RGB);
	base("all", "solid", "color=blue");
	assert_false(engine_wants_levels(stage.engine));
	play("music", "all", "pulse", "color=red|silence=1s");
	stage_run(1000 * MS);
	assert_string_equal(shades(), "009009");
	assert_true(engine_wants_levels(stage.engine) && stage.next == USEC_NEVER);
	engine_set_levels(stage.engine, &(struct levels){ .level = 1, .sound = true }, stage.now);
	stage_step();
	assert_string_equal(shades(), "900900");
	play("alert", "all", "solid", "priority=99");
	assert_false(engine_wants_levels(stage.engine));
}

TEST(the_loop_wakes_only_for_a_change)
{
	stage_begin("[daemon]\nfps = 50\n" PANEL);
	base("all", "blink", "");
	stage_watch();
	stage_run(10400 * MS);
	assert_int_equal(stage.steps, 20);
	base("all", "rainbow", "");
	stage_run(1000 * MS);
	stage_watch();
	/* Each step draws its own frame, and the twelve of the next quarter of a second. */
	stage_run(13000 * MS);
	assert_int_equal(stage.steps, 13 * 50 / 13);
	set_power("", false);
	assert_true(stage.next == USEC_NEVER);
}

TEST(a_reload_keeps_what_makes_sense_and_blinks_nothing)
{
	stage_begin(
		SIX
		"[zone a]\nleds = six.1\n[zone b]\nleds = six.2\n[zone c]\nleds = six.3\n[effect e]\ntype = solid\n");
	base("a", "solid", "");
	play("zone-goes", "b", "solid", "");
	play("effect-goes", "c", "e", "");
	play("stays", "six.6", "solid", "duration=1s");
	stage_run(500 * MS);
	stage_watch();
	stage_reload(SIX "[zone a]\nleds = six.1 six.4\n[zone c]\nleds = six.3\n");
	assert_string_equal(shades(), "900909");
	assert_string_equal(stage.ended, "effect-goes:removed zone-goes:removed ");
	assert_near(stage.chips[0].least[0], FULL, 1);
	stage_run(500 * MS);
	assert_string_equal(shades(), "900900");
}

TEST(refresh_heals_a_corrupted_register)
{
	stage_begin(NINE "refresh = 1s\n");
	base("nine.1", "solid", "");
	sim_corrupt(stage.chips[0].model, stage.now, 0, 0x08, 0xff);
	assert_string_equal(shades(), "990000000");
	stage_watch();
	stage_run(1000 * MS);
	assert_string_equal(shades(), "900000000");
	assert_near(stage.chips[0].least[0], FULL, 1);
}

TEST(sleep_shows_only_what_needs_no_cpu)
{
	stage_begin(NINE RGB PANEL SIX RGB
	            "[cue sleep]\ntarget = nine.1 panel six.1\neffect = breathe\ncolor = red\n");
	base("all", "solid", "color=blue");
	engine_standby(stage.engine, STAYS_SLEEP, "sleep", stage.now);
	stage_step();
	assert_true(stage.next == USEC_NEVER);
	stage_run(1100 * MS);
	assert_string_equal(shades(), "900000000");
	assert_true(light(1, 1) == 0 && light(2, 1) > 0);
	engine_wake(stage.engine);
	stage_step();
	assert_string_equal(shades(), "009009009");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_higher_and_then_the_newer_layer_wins),
		cmocka_unit_test(a_base_set_under_a_layer_shows_when_it_expires),
		cmocka_unit_test(repeats_end_a_layer_even_out_of_sight),
		cmocka_unit_test(repeats_leave_a_base_dark),
		cmocka_unit_test(what_moves_below_goes_on_moving),
		cmocka_unit_test(opacity_and_fades_mix_with_what_is_below),
		cmocka_unit_test(a_new_value_neither_restarts_nor_flickers),
		cmocka_unit_test(a_counted_layer_played_again_starts_again),
		cmocka_unit_test(a_layer_that_counts_beats_ends_on_its_last_even_out_of_sight),
		cmocka_unit_test(a_stop_a_play_or_a_reset_cuts_an_ending_short),
		cmocka_unit_test(a_lease_ends_with_its_client),
		cmocka_unit_test(only_its_maker_or_an_admin_ends_a_layer),
		cmocka_unit_test(there_are_256_layers_at_most),
		cmocka_unit_test(silence_lets_what_is_below_show),
		cmocka_unit_test(the_loop_wakes_only_for_a_change),
		cmocka_unit_test(a_reload_keeps_what_makes_sense_and_blinks_nothing),
		cmocka_unit_test(refresh_heals_a_corrupted_register),
		cmocka_unit_test(sleep_shows_only_what_needs_no_cpu),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
