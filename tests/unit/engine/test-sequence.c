/* Sequences, as light on two RGB LEDs. */
#include <errno.h>

#include "tests/unit/engine/stage.h"
#include "tests/unit/output/allocations.h"

#define SEQUENCE "type=sequence|"
#define RED_BLUE SEQUENCE "step-1=solid color=red for 1s|step-2=solid color=blue for 2s"
#define PAIR \
	"[effect pair]\ntype = sequence\nstep-1 = tint for 1s\nstep-2 = solid color=blue for 1s\n"
#define TINT(color) "[effect tint]\ntype = solid\ncolor = " color "\n"

static void expect_after(usec_t time, const char *wanted)
{
	stage_run(time);
	assert_string_equal(shades(), wanted);
}

TEST(steps_take_turns_and_the_engine_sleeps_between_them)
{
	stage_begin(SIX RGB);
	base("all", "solid", RED_BLUE);
	assert_false(engine_wants_levels(stage.engine));
	expect_after(990 * MS, "900900");
	expect_after(20 * MS, "009009");
	expect_after(1980 * MS, "009009");
	expect_after(20 * MS, "900900");
	stage.steps = 0;
	stage_run(30000 * MS);
	assert_in_range(stage.steps, 1, 22);
}

TEST(each_step_starts_afresh_with_its_own_direction)
{
	stage_begin(SIX RGB);
	base("all", "solid",
	     SEQUENCE "step-1=solid colors='red blue' direction=backward for 150ms|"
	              "step-2=solid type=frames colors=lime,red frame-time=100ms for 200ms|"
	              "step-3=solid colors=red,blue for forever");
	expect_after(100 * MS, "009900");
	expect_after(60 * MS, "090090");
	expect_after(100 * MS, "900900");
	expect_after(100 * MS, "900009");
	stage_run(1000 * MS);
	assert_int_equal(stage.next, USEC_NEVER);
}

TEST(a_step_fades_in_over_the_one_before)
{
	stage_begin(SIX RGB);
	base("all", "solid",
	     SEQUENCE "step-1=solid for 1s|step-2=solid color=off for 1s|step-fade=500ms");
	expect_after(20 * MS, "999999");
	stage_run(980 * MS);
	for (int i = 0; i < 4; i++) {
		double before = light(0, 1);

		stage_run(100 * MS);
		assert_true(light(0, 1) < before && light(0, 1) > 0);
	}
	expect_after(150 * MS, "000000");
	stage_run(700 * MS);
	assert_in_range(shades()[0], '3', '6');
}

TEST(shuffle_shows_each_step_once_a_turn_and_none_twice_in_a_row)
{
	unsigned firsts = 0, last = 0;

	stage_begin(SIX RGB);
	base("all", "solid",
	     SEQUENCE "step-1=solid color=red for 1s|step-2=solid color=lime for 1s|"
	              "step-3=solid color=blue for 1s|shuffle=yes");
	stage_run(500 * MS);
	for (int turn = 0; turn < 40; turn++) {
		unsigned seen = 0;

		for (int i = 0; i < 3; i++, stage_run(1000 * MS)) {
			unsigned step = 1U << strcspn(shades(), "9");

			assert_int_not_equal(step, last);
			seen |= last = step;
			firsts |= i == 0 ? step : 0;
		}
		assert_int_equal(seen, 7);
	}
	assert_int_equal(firsts, 7);
}

TEST(repeat_counts_turns_and_clear_shows_what_is_below)
{
	stage_begin(SIX RGB);
	base("all", "solid", "color=lime");
	play("top", "all", "solid",
	     SEQUENCE "step-1=solid color=red for 1s|step-2=solid color=clear for 1s|repeat=2");
	expect_after(2500 * MS, "900900");
	expect_after(1490 * MS, "090090");
	assert_string_equal(stage.ended, "");
	stage_run(20 * MS);
	assert_string_equal(stage.ended, "top:finished ");
}

TEST(colour_and_speed_reach_the_steps_of_an_inner_sequence)
{
	stage_begin(SIX RGB PAIR TINT("red"));
	base("all", "solid",
	     SEQUENCE "step-1=pair for 4s|step-2=solid color=off for 1s|color=lime|speed=2");
	expect_after(250 * MS, "090090");
	expect_after(500 * MS, "009009");
	expect_after(500 * MS, "090090");
	expect_after(1000 * MS, "000000");
}

TEST(a_reload_keeps_the_place_and_brings_the_steps_new_looks)
{
	stage_begin(SIX RGB PAIR TINT("red"));
	base("all", "pair", "");
	stage_run(1500 * MS);
	stage_reload(SIX RGB PAIR TINT("lime"));
	expect_after(100 * MS, "009009");
	expect_after(500 * MS, "090090");
}

static void hear(struct levels levels)
{
	engine_set_levels(stage.engine, &levels, stage.now);
	stage_step();
}

TEST(a_meter_holds_its_peak_only_in_its_own_step)
{
	stage_begin(SIX RGB "[audio]\nflash-limit = off\n");
	base("all", "solid",
	     SEQUENCE "step-1=solid color=off for 5s|step-2=vu color=red peak-hold=2s for 1s|"
	              "step-3=vu color=blue peak-hold=2s for 1s");
	assert_true(engine_wants_levels(stage.engine));
	stage_run(5100 * MS);
	hear((struct levels){ .sound = true, .level = 1 });
	expect_after(100 * MS, "900900");
	hear((struct levels){ .sound = true, .level = 0.5F });
	expect_after(100 * MS, "900900");
	expect_after(1000 * MS, "009000");
}

TEST(a_step_in_beats_stays_on_the_beats_wherever_it_starts)
{
	stage_begin(SIX RGB);
	base("all", "solid",
	     SEQUENCE
	     "step-1=solid color=off for 700ms|step-2=solid type=frames colors=red,blue frame-time=1beat for 4beats");
	assert_true(engine_wants_levels(stage.engine));
	expect_after(990 * MS, "900900");
	expect_after(20 * MS, "009009");
	expect_after(1700 * MS, "000000");
}

TEST(no_frame_allocates_even_as_steps_change)
{
	stage_begin(SIX RGB PAIR TINT("red"));
	base("all", "solid",
	     SEQUENCE
	     "step-1=pair for 3s|step-2=rainbow for 1s|step-3=twinkle for 1s|shuffle=yes|step-fade=500ms");
	stage_run(2000 * MS);

	unsigned allocations = allocation_count(), frames = stage.frames;

	stage_run(20000 * MS);
	assert_true(stage.frames > frames + 100);
	assert_int_equal(allocation_count(), allocations);
}

TEST(a_mistake_names_its_step)
{
	static const char *const cases[][2] = {
		{ SEQUENCE "shuffle=yes", "needs 'step-1'" },
		{ SEQUENCE "step-2=solid for 1s", "step-1 is missing" },
		{ SEQUENCE "step-101=solid for 1s", "limit of 100 steps" },
		{ SEQUENCE "step-1=solid", "step-1: it takes an effect" },
		{ SEQUENCE "step-1=solid for", "step-1: it takes an effect" },
		{ SEQUENCE "step-1=color=red for 1s", "step-1: it takes an effect" },
		{ SEQUENCE "step-1=solid red for 1s", "'red' is not KEY=VALUE" },
		{ SEQUENCE "step-1=solid color='red for 1s", "closing '" },
		{ SEQUENCE "step-1=solid for 0", "from 1ms to 24h" },
		{ SEQUENCE "step-1=comit for 1s", "'comet'" },
		{ SEQUENCE "step-1=solid period=1s for 1s", "does not use 'period'" },
		{ SEQUENCE "step-1=solid fade=1s for 1s", "'fade' is only for" },
		{ SEQUENCE "step-1=solid modulate=line-in for 1s", "line-in" },
		{ SEQUENCE "step-1=solid modulate=dial for 1s", "cannot follow an input" },
		{ SEQUENCE "step-1=pair step-1='pair for 1s' for 1s", "inside a step" },
		{ SEQUENCE "step-1=pair for forever|step-2=pair for 1s", "must be the last" },
		{ SEQUENCE "step-1=pair for forever|repeat=2", "'repeat' would not be used" },
	};

	stage_begin(SIX RGB PAIR TINT("red"));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (try_base("all", "solid", cases[i][0]) != -EINVAL ||
		    !strstr(stage.problem.text, cases[i][1]))
			fail_msg("%s gave: %s", cases[i][0], stage.problem.text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(steps_take_turns_and_the_engine_sleeps_between_them),
		cmocka_unit_test(each_step_starts_afresh_with_its_own_direction),
		cmocka_unit_test(a_step_fades_in_over_the_one_before),
		cmocka_unit_test(shuffle_shows_each_step_once_a_turn_and_none_twice_in_a_row),
		cmocka_unit_test(repeat_counts_turns_and_clear_shows_what_is_below),
		cmocka_unit_test(colour_and_speed_reach_the_steps_of_an_inner_sequence),
		cmocka_unit_test(a_reload_keeps_the_place_and_brings_the_steps_new_looks),
		cmocka_unit_test(a_meter_holds_its_peak_only_in_its_own_step),
		cmocka_unit_test(a_step_in_beats_stays_on_the_beats_wherever_it_starts),
		cmocka_unit_test(no_frame_allocates_even_as_steps_change),
		cmocka_unit_test(a_mistake_names_its_step),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
