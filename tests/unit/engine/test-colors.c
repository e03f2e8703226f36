/* `clear`, shades and palettes, as they come out of the chips. */
#include <errno.h>

#include "lib/board/sections/palette.h"
#include "tests/unit/engine/stage.h"

TEST(clear_shows_what_is_below_and_black_does_not)
{
	stage_begin(SIX RGB);
	base("all", "solid", "color=blue");
	play("top", "all", "solid", "colors=clear off");
	assert_string_equal(shades(), "009000");
	play("top", "all", "progress", "color=red|background=clear");
	assert_string_equal(shades(), "900009");
	base("all", "solid", "color=clear");
	assert_string_equal(shades(), "900000");
}

TEST(a_mix_with_clear_keeps_its_hue_and_equals_opacity)
{
	stage_begin(SIX RGB);
	base("all", "solid", "color=blue");
	play("top", "all", "solid", "color=red|opacity=50%");

	struct color half = first_pixel();

	play("top", "all", "solid", "type=keyframes|keys=red clear|period=4s");
	stage_run(1000 * MS);
	assert_float_equal(first_pixel().r, half.r, 0.01);
	assert_float_equal(first_pixel().b, half.b, 0.01);
}

TEST(what_moves_below_clear_goes_on_moving)
{
	stage_begin(SIX RGB);
	base("all", "blink", "color=blue");
	play("top", "all", "solid", "colors=red clear");
	stage_run(100 * MS);
	assert_string_equal(shades(), "900009");
	stage_run(520 * MS);
	assert_string_equal(shades(), "900000");
	assert_int_equal(try_base("all", "breathe", "colors=red clear|offload=require"),
	                 -EOPNOTSUPP);
}

TEST(silence_leaves_a_modulated_layer_with_clear_unseen)
{
	stage_begin(SIX RGB);
	base("all", "solid", "color=blue");
	play("top", "all", "solid", "colors=red clear|modulate=kick");
	assert_string_equal(shades(), "009009");
	engine_set_levels(stage.engine, &(struct levels){ .sound = true, .kick = 1 }, stage.now);
	stage_step();
	assert_string_equal(shades(), "900009");
}

TEST(a_shade_scales_a_colour_or_the_word_color)
{
	stage_begin(SIX RGB);
	base("all", "solid", "colors=red*33% rgb(0, 255, 255)*0.67");
	assert_string_equal(shades(), "300066");
	base("all", "progress", "color=lime|background=color*33%");
	assert_string_equal(shades(), "090030");
	base("all", "chase", "color=blue*67%|frame-1=color colour*50%");
	assert_string_equal(shades(), "006003");
	assert_int_equal(try_base("all", "solid", "color=red*150%"), -EINVAL);
	assert_non_null(strstr(stage.problem.text, "from 0% to 100%"));
	assert_int_equal(try_base("all", "solid", "color=red*"), -EINVAL);
	assert_int_equal(try_base("all", "solid", "color=*50%"), -EINVAL);
}

TEST(a_palette_stands_for_any_list_but_a_colour_wins)
{
	stage_begin(
		SIX RGB
		"[palette a]\ncolors = b\n[palette b]\ncolors = red blue\n[palette lime]\ncolors = red\n[palette fire]\ncolors = blue\n");
	base("all", "solid", "colors=A");
	assert_string_equal(shades(), "900009");
	base("all", "solid", "type=frames|frame-1=b");
	assert_string_equal(shades(), "900009");
	base("all", "solid", "type=keyframes|keys=b");
	assert_string_equal(shades(), "900900");
	base("all", "solid", "colors=lime");
	assert_string_equal(shades(), "090090");
	base("all", "solid", "colors=fire");
	assert_string_equal(shades(), "009009");
	assert_int_equal(try_base("all", "solid", "color=ocean"), -EINVAL);
	assert_non_null(strstr(stage.problem.text, "'colors = ocean'"));
	assert_int_equal(try_base("all", "solid", "colors=oceen"), -EINVAL);
	assert_non_null(strstr(stage.problem.text, "palette 'ocean'"));
}

TEST(the_word_color_takes_the_next_colour_in_each_turn)
{
	stage_begin(SIX RGB);
	base("six.1", "solid",
	     "type=keyframes|keys=color off|easing=step|period=1s|colors=red lime");
	base("six.2", "solid", "type=frames|frame-1=color|frame-time=1s|colors=blue red");
	stage_run(100 * MS);
	assert_string_equal(shades(), "900009");
	stage_run(1000 * MS);
	assert_string_equal(shades(), "090900");
}

static void expect_green(const char *effect)
{
	double most = 0;

	base("all", effect, "colors=lime #00c000");
	for (uint32_t i = 1; i <= 40; i++) {
		struct levels levels = { .sound = true,
			                 .level = 1,
			                 .bass = 1,
			                 .beat = 1,
			                 .kick = 1,
			                 .beats = i / 4,
			                 .kicks = i / 4 };

		for (size_t band = 0; band < LEVELS_BAND_COUNT; band++)
			levels.bands[band] = 1;
		engine_set_levels(stage.engine, &levels, stage.now);
		stage_step();
		stage_run(170 * MS);
		most = fmax(most, fmax(light(0, 2) - light(0, 1), light(0, 5) - light(0, 4)));
	}
	if (most <= 0)
		fail_msg("%s shows no green", effect);
}

TEST(every_shipped_effect_takes_colors)
{
	stage_begin(SIX RGB);
	assert_true(board_palettes(stage.board)->count >= 12);
	for (size_t i = 0; i < board_effects(stage.board)->count; i++)
		expect_green(board_effects(stage.board)->items[i].name);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(clear_shows_what_is_below_and_black_does_not),
		cmocka_unit_test(a_mix_with_clear_keeps_its_hue_and_equals_opacity),
		cmocka_unit_test(what_moves_below_clear_goes_on_moving),
		cmocka_unit_test(silence_leaves_a_modulated_layer_with_clear_unseen),
		cmocka_unit_test(a_shade_scales_a_colour_or_the_word_color),
		cmocka_unit_test(a_palette_stands_for_any_list_but_a_colour_wins),
		cmocka_unit_test(the_word_color_takes_the_next_colour_in_each_turn),
		cmocka_unit_test(every_shipped_effect_takes_colors),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
