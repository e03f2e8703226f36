/* Effects that the chips run by themselves. Registers are those of the datasheets' tables. */
#include <errno.h>

#include "tests/unit/engine/stage.h"

static uint8_t reg(uint8_t number)
{
	return sim_get_register(stage.chips[0].model, 0, number);
}

static void expect_no_work(void)
{
	assert_string_equal(motion(0), "chip");
	stage_watch();
	stage_run(60000 * MS);
	assert_int_equal(stage.steps, 0);
	assert_int_equal(stage.chips[0].bytes, 0);
}

TEST(a_breath_becomes_t0_to_t4)
{
	stage_begin(NINE RGB);
	base("nine.2-3", "breathe",
	     "delay=260ms|stagger=520ms|rise=1s|hold=500ms|fall=2s|rest=1300ms");
	assert_int_equal(reg(0x03) & 0x70, 0x60);
	assert_int_equal(reg(0x14), 0x01);
	assert_int_equal(reg(0x17), 0x03);
	assert_int_equal(reg(0x1b), 0xa2); /* DT, T2 = 2 × 260 ms, T1 = 4 × 260 ms */
	assert_int_equal(reg(0x20), 0x05);
	expect_no_work();
}

TEST(the_shipped_effects_can_be_offloaded)
{
	static const char *const cases[][2] = {
		{ NINE, "breathe" }, { SIX, "breathe" }, { NINE, "blink" },
		{ SIX, "blink" },    { BAR, "blink" },   { BAR, "chase" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		stage_begin(cases[i][0]);
		base("all", cases[i][1], "offload=require");
		expect_no_work();
	}
}

struct timing {
	double period, lit;
};

/* Times a channel by its passes through half brightness. */
static struct timing measure(unsigned channel)
{
	int first = -1, last = 0, rises = 0, lit = 0, lit_at_last = 0;
	bool was_on = true;

	for (int tick = 0; tick < 6000; tick++) {
		bool on = light(0, channel) > FULL * pow(0.5, 2.2);

		if (on && !was_on) {
			first = first < 0 ? tick : first;
			last = tick;
			lit_at_last = lit;
			rises++;
		}
		lit += on && first >= 0;
		was_on = on;
		stage_run(5 * MS);
	}
	assert_true(rises >= 3);
	return (struct timing){ (double)(last - first) / (rises - 1),
		                (double)lit_at_last / (rises - 1) };
}

TEST(chip_and_software_agree_within_ten_percent)
{
	static const char *const cases[][3] = {
		{ NINE, "breathe", "color=white" },
		{ SIX, "blink", "color=white" },
		{ NINE, "breathe", "rise=480ms|hold=1s|fall=500ms|rest=850ms|stagger=250ms" },
		{ BAR, "blink", "color=white" },
		{ BAR, "blink", "hold=120ms|rest=900ms" },
		{ BAR, "blink", "hold=250ms|rest=750ms|stagger=250ms" },
		{ BAR, "chase", "color=white|frame-time=70ms" },
		{ BAR, "comet", "keys=white off|easing=step|spread=2|period=2s" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		CLEANUP(free) char *never = xasprintf("%s|offload=never", cases[i][2]);

		stage_begin(cases[i][0]);
		base("all", cases[i][1], never);
		assert_string_equal(motion(0), "software");

		struct timing software = measure(2);

		base("all", cases[i][1], cases[i][2]);
		stage_run(5000 * MS);
		assert_string_equal(motion(0), "chip");

		struct timing chip = measure(2);

		assert_near(software.period, chip.period, chip.period / 10);
		assert_near(software.lit, chip.lit, chip.lit / 10);
	}
}

TEST(require_names_the_nearest_times)
{
	stage_begin(NINE RGB BAR SIX);
	assert_int_equal(try_base("nine", "breathe", "offload=require|rise=900ms|rest=600ms"),
	                 -EOPNOTSUPP);
	assert_contains(stage.problem.text, "rise = 1040ms (not 900ms), rest = 520ms (not 600ms)");
	assert_int_equal(try_base("bar", "chase", "offload=require|frame-time=300ms"), -EOPNOTSUPP);
	assert_contains(stage.problem.text, "256ms (not 300ms)");
	assert_int_equal(
		try_base("bar", "solid",
	                 "type=frames|frame-1=red|frame-2=off|frame-3=red|offload=require"),
		-EOPNOTSUPP);
	assert_contains(stage.problem.text, "this loop has 3");
	assert_int_equal(try_base("nine six", "breathe", "offload=require"), -EOPNOTSUPP);
	assert_contains(stage.problem.text, "drift");
	base("six.1", "wave", "");
	assert_int_equal(try_base("six.2", "breathe", "offload=require"), -EOPNOTSUPP);
	assert_contains(stage.problem.text, "'six.1' moves too");
	assert_string_equal(shades(), "000000000");
}

TEST(ten_percent_is_the_limit)
{
	stage_begin(NINE);
	base("all", "blink", "hold=572ms");
	assert_string_equal(motion(0), "chip");
	base("all", "blink", "hold=573ms");
	assert_string_equal(motion(0), "software");
	assert_contains(offload_reason(0), "hold = 520ms");
}

TEST(other_groups_stay_free)
{
	stage_begin(NINE RGB);
	base("nine.1", "blink", "color=red");
	stage_run(600 * MS);
	base("nine.2", "solid", "color=lime");
	base("nine.3", "heartbeat", "");
	assert_true(light(0, 1) == 0 && light(0, 5) == FULL);
	stage_run(500 * MS);
	assert_true(light(0, 1) == FULL);
	assert_int_equal(reg(0x03) & 0x70, 0x10);
}

TEST(a_lit_led_in_the_group_keeps_a_breath_in_software)
{
	stage_begin(SIX);
	base("six.1", "blink", "");
	assert_string_equal(motion(0), "chip");
	base("six.2", "solid", "");
	stage_run(600 * MS);
	assert_string_equal(shades(), "090000");
	assert_contains(offload_reason(0), "'six.2' is lit");
}

TEST(frames_play_beside_still_leds)
{
	stage_begin(BAR);
	base("bar.1-4", "chase", "color=white");
	stage_run(130 * MS);
	base("bar.16", "solid", "");
	assert_string_equal(shades(), "0900000000000009");
	stage_run(128 * MS);
	assert_string_equal(shades(), "0090000000000009");
	expect_no_work();
	base("bar.8", "blink", "");
	assert_string_equal(motion(0), "software");
}

TEST(a_single_breath_and_a_rise_use_the_ramp_register)
{
	stage_begin(NINE RGB);
	base("nine.1", "breathe", "hold=forever");
	assert_int_equal(reg(0x05), 0x10);
	expect_no_work();
	assert_string_equal(shades(), "999000000");
	play("once", "nine.2", "breathe", "repeat=1");
	assert_int_equal(reg(0x05) & 0x22, 0x22);
	assert_string_equal(shades(), "999000000");
	stage_run(1100 * MS);
	assert_string_equal(shades(), "999999000");
	stage_run(3000 * MS);
	assert_string_equal(shades(), "999000000");
	assert_string_equal(stage.ended, "once:finished ");
}

TEST(a_takeover_never_flashes_and_the_breath_returns_in_the_dark)
{
	for (usec_t phase = 10 * MS; phase < 3900 * MS; phase += 170 * MS) {
		stage_begin(NINE RGB);
		base("all", "breathe", "stagger=260ms");
		stage_run(3900 * MS + phase);

		double before = light(0, 1);

		stage_watch();
		play("l", "nine.3", "solid", "duration=200ms");
		assert_string_equal(motion(0), "software");
		assert_near(light(0, 1), before, FULL / 50);
		assert_true(stage.chips[0].most[0] <= before + FULL / 50);

		for (int waited = 0; strcmp(motion(0), "chip") != 0; waited++) {
			assert_true(waited < 1000);
			before = light(0, 1) + light(0, 4) + light(0, 7);
			stage_watch();
			stage_run(5 * MS);
		}
		assert_true(before < FULL / 50 && stage.chips[0].most_total < FULL / 10);
	}
}

TEST(a_fade_runs_in_software_and_then_goes_to_the_chip)
{
	stage_begin(BAR);
	base("all", "blink", "fade=700ms");
	assert_string_equal(offload_reason(0), "it is fading");
	stage_run(1041 * MS);
	assert_string_equal(shades(), "9999999999999999");
	expect_no_work();
}

TEST(a_reload_leaves_a_breath_running)
{
	stage_begin(NINE "[zone z]\nleds = nine.1\neffect = breathe\n");
	stage_run(800 * MS);
	stage_watch();
	stage_reload(NINE "[zone z]\nleds = nine.1\neffect = breathe\n[cue c]\n");
	assert_int_equal(stage.chips[0].bytes, 0);
	stage_reload(NINE "[zone z]\nleds = nine.1\neffect = breathe\nrise = 2080ms\n");
	assert_int_equal(reg(0x1a) & 0x87, 0x03);
}

TEST(a_refresh_waits_for_the_dark)
{
	stage_begin(NINE "refresh = 1s\n");
	base("all", "breathe", "");
	stage_watch();
	stage_run(3800 * MS);
	assert_int_equal(stage.chips[0].bytes, 0);
	stage_run(1300 * MS);
	assert_true(stage.chips[0].bytes > 0);
	assert_string_equal(shades(), "999999999");
}

TEST(a_cascaded_pair_shares_a_breath)
{
	struct sim_status master;

	stage_begin(NINE SIX "cascade-from = nine\n");
	base("all", "breathe", "offload=require");
	stage_run(700 * MS);
	assert_true(light(0, 1) > 0 && light(0, 1) == light(1, 1));
	expect_no_work();
	set_power("nine", false);
	sim_get_status(stage.chips[0].model, stage.now, &master);
	assert_true(master.running && light(0, 1) == 0);
}

TEST(the_mark_changes_colour_in_the_dark)
{
	static const char *const expected[] = { "900900", "090090", "009009", "900900" };

	stage_begin(SIX RGB "mark-gpio = MARK\n");
	base("all", "breathe", "colors=red lime blue|offload=require");
	assert_int_equal(reg(0x06), 0x10);
	stage_run(1100 * MS);
	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		assert_string_equal(shades(), expected[i]);
		stage_watch();
		stage_run(3900 * MS);
		assert_int_equal(stage.steps, 1);
	}
	stage_begin(SIX RGB);
	base("all", "breathe", "colors=red lime blue");
	assert_contains(offload_reason(0), "needs mark-gpio");
}

TEST(line_in_needs_the_whole_chip_to_itself)
{
	stage_begin(SIX PANEL);
	assert_int_equal(try_base("six.1", "solid", "modulate=line-in"), -EOPNOTSUPP);
	assert_contains(stage.problem.text, "whole chip");
	assert_int_equal(try_base("panel", "solid", "modulate=line-in"), -EOPNOTSUPP);
	base("six", "solid", "modulate=line-in");
	assert_string_equal(shades(), "000000");
	sim_set_line_in(stage.chips[0].model, 1);
	assert_string_equal(shades(), "999999");
	sim_set_line_in(stage.chips[0].model, 0);
	play("l", "six.1", "solid", "");
	assert_string_equal(shades(), "999999");
	stop("l");
	assert_string_equal(shades(), "000000");
	expect_no_work();
}

TEST(line_in_picks_the_frame)
{
	stage_begin(BAR);
	base("all", "chase", "color=white|advance=line-in");
	assert_string_equal(shades(), "9000900090009000");
	sim_set_line_in(stage.chips[0].model, 1);
	assert_string_equal(shades(), "0009000900090009");
	play("l", "bar.2", "solid", "");
	assert_string_equal(shades(), "9900900090009000");
	stop("l");
	assert_string_equal(shades(), "0009000900090009");
	expect_no_work();
}

TEST(a_fall_that_the_chip_lacks_is_not_blamed_on_the_rise)
{
	stage_begin(NINE);
	assert_int_not_equal(try_base("all", "breathe", "rise=2080ms|fall=0|offload=require"), 0);
	assert_contains(stage.problem.text, "has are fall = 2080ms (not 0)");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_fall_that_the_chip_lacks_is_not_blamed_on_the_rise),
		cmocka_unit_test(a_breath_becomes_t0_to_t4),
		cmocka_unit_test(the_shipped_effects_can_be_offloaded),
		cmocka_unit_test(chip_and_software_agree_within_ten_percent),
		cmocka_unit_test(require_names_the_nearest_times),
		cmocka_unit_test(ten_percent_is_the_limit),
		cmocka_unit_test(other_groups_stay_free),
		cmocka_unit_test(a_lit_led_in_the_group_keeps_a_breath_in_software),
		cmocka_unit_test(frames_play_beside_still_leds),
		cmocka_unit_test(a_single_breath_and_a_rise_use_the_ramp_register),
		cmocka_unit_test(a_takeover_never_flashes_and_the_breath_returns_in_the_dark),
		cmocka_unit_test(a_fade_runs_in_software_and_then_goes_to_the_chip),
		cmocka_unit_test(a_reload_leaves_a_breath_running),
		cmocka_unit_test(a_refresh_waits_for_the_dark),
		cmocka_unit_test(a_cascaded_pair_shares_a_breath),
		cmocka_unit_test(the_mark_changes_colour_in_the_dark),
		cmocka_unit_test(line_in_needs_the_whole_chip_to_itself),
		cmocka_unit_test(line_in_picks_the_frame),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
