/* Changes of keys that keep an effect's phase; `sync` and `end`; the calls for rules and scenes. */
#include <errno.h>

#include "tests/unit/engine/stage.h"

/* One lit LED, which moves on every 100 ms. */
#define SPIN \
	"[effect spin]\ntype = keyframes\nkeys = 0% color, 11.11% off\neasing = step\nspread = 1\nperiod = 900ms\n"

static int adjust(const char *target, const char *keys)
{
	CLEAR_WITH(props_clear) struct props given = keys_from(keys);
	int r = engine_adjust(stage.engine, NO_CHIP, target, &given, stage.now, &stage.problem);

	stage_step();
	return r;
}

static void expect_after(usec_t time, const char *wanted)
{
	stage_run(time);
	assert_string_equal(shades(), wanted);
}

TEST(a_spinner_keeps_its_place_when_its_speed_or_direction_is_adjusted)
{
	stage_begin(NINE SPIN);
	base("all", "spin", "");
	expect_after(9250 * MS, "009000000");
	assert_int_equal(adjust("all", "speed=2"), 0);
	expect_after(0, "009000000");
	expect_after(100 * MS, "000090000");
	expect_after(50 * MS, "000009000");
	assert_int_equal(adjust("nine.1", "direction=backward"), 0);
	expect_after(0, "000009000");
	expect_after(100 * MS, "000900000");
}

TEST(a_replaced_layer_and_a_succeeding_cue_keep_the_place)
{
	stage_begin(NINE SPIN "[cue slow]\neffect = spin\n[cue fast]\neffect = spin\nspeed = 2\n");
	play("a", "all", "spin", "");
	stage_run(250 * MS);
	play("a", "all", "spin", "period=450ms");
	expect_after(50 * MS, "000900000");
	stop("a");

	assert_int_equal(engine_raise_cue(stage.engine, 0, stage.now, &stage.problem), 0);
	stage_step();
	stage_run(450 * MS);
	assert_int_equal(engine_raise_cue(stage.engine, 1, stage.now, &stage.problem), 0);
	engine_lower_cue(stage.engine, 0, stage.now);
	stage_step();
	expect_after(50 * MS, "000009000");
}

TEST(a_breath_keeps_its_level_when_one_stretch_changes)
{
	stage_begin(NINE);
	base("all", "breathe", "rise=900ms|hold=0|fall=900ms|offload=never");
	expect_after(1200 * MS, "666666666");
	assert_int_equal(adjust("all", "rise=10s"), 0);
	expect_after(0, "666666666");
	expect_after(300 * MS, "333333333");
}

TEST(adjust_gives_each_base_the_keys_it_uses_or_changes_nothing)
{
	stage_begin(NINE SPIN "[zone one]\nleds = nine.1\ncolor = white\n");
	base("nine.2", "breathe", "hold=forever|rise=0");
	assert_int_equal(adjust("all", "brightness=33%|period=1s"), -EINVAL);
	assert_int_equal(adjust("all", "brightness=33%|rise=soon"), -EINVAL);
	assert_int_equal(adjust("nine.9", "brightness=33%"), -EINVAL);
	expect_after(0, "990000000");
	assert_int_equal(adjust("all", "brightness=33%|delay=0|offload=never"), 0);
	stage_reload(NINE "[zone one]\nleds = nine.1 nine.3\ncolor = white\n");
	expect_after(0, "333000000");
	engine_reset(stage.engine, stage.now);
	stage_step();
	expect_after(0, "909000000");
}

TEST(synced_blinks_are_in_step_however_they_start)
{
	unsigned lit = 0;

	stage_begin(NINE);
	base("nine.1", "blink", "sync=yes");
	stage_run(370 * MS);
	play("b", "nine.4", "blink", "sync=yes");
	assert_non_null(strstr(offload_reason(0), "sync = yes"));
	for (int tick = 0; tick < 100; tick++) {
		assert_true(light(0, 1) == light(0, 4));
		lit += light(0, 1) > 0;
		stage_run(37 * MS);
	}
	assert_in_range(lit, 20, 80);
}

TEST(a_sunrise_holds_its_last_picture_and_is_saved_as_finished)
{
	stage_begin(NINE);
	base("all", "solid", "type=keyframes|keys=0% off, 100% white|period=10s|repeat=1|end=hold");
	(void)engine_take_changes(stage.engine);
	expect_after(11000 * MS, "999999999");
	assert_true(engine_take_changes(stage.engine) & ENGINE_CHANGED_SAVED);
	assert_true(engine_base_of(stage.engine, 0)->finished);
	assert_true(stage.next == USEC_NEVER);
	assert_int_equal(adjust("all", "end=dark"), 0);
	expect_after(0, "000000000");
}

TEST(a_list_of_bases_is_set_whole_or_not_at_all)
{
	struct request requests[] = { { "nine.1", "solid", { 0 } },
		                      { "nine.2", "solid", { 0 } },
		                      { "nine.3", "no-such", { 0 } } };

	stage_begin(NINE);
	base("nine.9", "solid", "");
	assert_int_equal(
		engine_set_bases(stage.engine, requests, 3, true, 0, stage.now, &stage.problem),
		-ENOENT);
	stage_step();
	expect_after(0, "000000009");
	assert_int_equal(
		engine_set_bases(stage.engine, requests, 2, true, 0, stage.now, &stage.problem), 0);
	stage_step();
	expect_after(0, "990000000");
}

TEST(an_led_that_is_left_with_no_base_fades_out_and_comes_to_rest)
{
	stage_begin(NINE);
	base("nine.1", "solid", "color=white");
	assert_int_equal(
		engine_set_bases(stage.engine, NULL, 0, true, 1000 * MS, stage.now, &stage.problem),
		0);
	stage_step();
	expect_after(0, "900000000");
	stage_run(500 * MS);
	assert_in_range(shades()[0], '2', '6');
	stage_run(500 * MS);
	expect_after(0, "000000000");
	assert_int_equal(stage.next, USEC_NEVER);
}

TEST(an_input_scales_or_hides_what_uses_it)
{
	stage_begin(
		NINE
		"[input dial]\n[zone z]\nleds = nine.1\nmodulate = dial\n[cue c]\ntarget = nine.2\n");
	assert_int_equal(engine_raise_cue(stage.engine, 0, stage.now, &stage.problem), 0);
	engine_set_input_level(stage.engine, 0, 0.667F);
	stage_step();
	expect_after(0, "690000000");
	assert_int_equal(engine_fill_zone(stage.engine, 0, NULL, stage.now, &stage.problem), 0);
	assert_int_equal(engine_fill_cue(stage.engine, 0, NULL, stage.now, &stage.problem), 0);
	stage_step();
	expect_after(0, "000000000");
	assert_int_equal(try_base("all", "solid", "modulate=dail"), -EINVAL);
}

TEST(raised_cues_use_up_no_limit)
{
	stage_begin(NINE "[cue c]\n");
	assert_int_equal(engine_raise_cue(stage.engine, 0, stage.now, &stage.problem), 0);
	for (int i = 0; i <= MAX_LAYERS; i++) {
		char name[16];

		text_format(name, sizeof(name), "n%d", i);
		assert_int_equal(try_play(name, "nine.1", "solid", ""),
		                 i < MAX_LAYERS ? 0 : -E2BIG);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_spinner_keeps_its_place_when_its_speed_or_direction_is_adjusted),
		cmocka_unit_test(a_replaced_layer_and_a_succeeding_cue_keep_the_place),
		cmocka_unit_test(a_breath_keeps_its_level_when_one_stretch_changes),
		cmocka_unit_test(adjust_gives_each_base_the_keys_it_uses_or_changes_nothing),
		cmocka_unit_test(synced_blinks_are_in_step_however_they_start),
		cmocka_unit_test(a_sunrise_holds_its_last_picture_and_is_saved_as_finished),
		cmocka_unit_test(a_list_of_bases_is_set_whole_or_not_at_all),
		cmocka_unit_test(an_led_that_is_left_with_no_base_fades_out_and_comes_to_rest),
		cmocka_unit_test(an_input_scales_or_hides_what_uses_it),
		cmocka_unit_test(raised_cues_use_up_no_limit),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
