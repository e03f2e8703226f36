/* Text that could be misread: it is read as it was meant, or a note names the cause. */
#include "lib/board/sections/cue.h"
#include "lib/board/sections/effect.h"
#include "tests/unit/config/fixture.h"

#define CUE "[cue c]\n"

static struct problem problem;

TEST(doubtful_text_loads_with_a_note)
{
	static const char *const cases[][2] = {
		{ CUE "colors = #ff0000,\n#00ff00,\n",
		  "a.ini:3: note: '#00ff00' starts a comment here; indent" },
		{ CUE "colors = #f00\n#0f0\n", "a.ini:3: note: '#0f0' starts a comment here" },
		{ CUE "color = red\n  #00ff00\n", "for several colours, write 'colors'" },
		{ CUE "colors = red #00ff00. blue\n", "'#00ff00.' is not a colour" },
		{ CUE "colors = red #00ff00#0000ff\n", "'#00ff00#0000ff' is not a colour" },
		{ CUE "description = Alarm\n  color red\n",
		  "a.ini:3: note: 'color red' is indented, so it is read as more of 'description'" },
		{ CUE "description = Alarm\n  colr=red\n", "'colr=red' is indented" },
		{ CUE "description = Alarm\n  colr: red\n", "'colr: red' is indented" },
		{ CUE "description = Alarm #1\n",
		  "a.ini:2: note: '#1' starts a comment; put quotes" },
		{ CUE "description = Turns #ff0000\n", "'#ff0000' starts a comment" },
		{ CUE "color = red\n[cue C]\npriority = 9\n",
		  "a.ini:3: note: [cue C] is also on line 1" },
		{ CUE "color = rgb(1, 1, 0)\n", "almost black" },
		{ CUE "color = 0,1,0\n", "almost black" },
		{ "[effect e]\ntype = solid\ncolors = red hsv(0.5, 1, 1)\n",
		  "of the circle, write 180" },
		{ CUE "colors = lime green, red\n", "'lime green' is two colours" },
		{ CUE "effect = comet\ntype = breathe\n", "a.ini:2: note: 'effect' is not used" },
		{ "[effect solid]\ntype = breathe\n",
		  "a.ini:1: note: 'solid' with only a colour stays still" },
		{ BAR CUE "color = green\n", "a mono LED shows it at 50% brightness" },
		{ BAR CUE "target = bar.1-2\ntype = frames\nframe-1 = red red red\n",
		  "frame-1 has 3 colours, and the target shows only the first 2" },
		{ BAR "white-balance = 1 0.5 0.5\n", "this chip has no RGB LED" },
		{ BAR "layout = none\ncolumns = 4\n", "columns does nothing" },
		{ NINE BAR "layout = none\n[zone z]\nleds = bar\n", "'z' has no LEDs" },
		{ NINE BAR "columns = 4\n" CUE "colors = red blue\ndirection = up\n",
		  "only 16 of the 25 LEDs have a position" },
		{ "[chip a]\nmodel = sn3199\naddress = 0x64\nbus = simulated\n",
		  "a.ini:4: note: bus: 'simulated' is taken for an adapter's name; for a simulated bus, write 'sim'" },
		{ "[chip a]\nmodel = sn3199\naddress = 0x64\nbus = ｓｉｍ\n", "write 'sim'" },
		{ "[chip a]\nmodel = sn3199\naddress = 0x64\nbus = i2c1\n",
		  "did you mean '/dev/i2c-1'?" },
		{ "[chip a]\nmodel = sn3199\naddress = 0x64\nbus = /dev/i2c2\n",
		  "did you mean '/dev/i2c-2'?" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		board_free(board_from(cases[i][0]));
		assert_contains(findings_in(cases[i][0]), cases[i][1]);
	}
}

TEST(clear_text_gets_no_note)
{
	static const char *const texts[] = {
		CUE "colors = red,\n#add more later\n  blue\n",
		CUE "description = Goes from red\n  to blue: and back again\n  \"fade to black\"\n",
		CUE "description = \"Alarm #1\" # a comment\n",
		CUE "colors = orange red\n",
		CUE "colors = orange, red, rgb(0, 0, 0), hsv(0, 1, 1)\n",
		NINE RGB CUE "color = green\n",
		BAR CUE "color = gray\n",
		"[effect solid]\ncolor = teal\n",
		"[chip a]\nmodel = sn3199\naddress = 0x64\nbus = bcm2835 (i2c@7e804000)\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		assert_string_equal(findings_in(texts[i]), "");
}

TEST(a_refusal_names_the_remedy)
{
	static const char *const cases[][2] = {
		{ CUE "brightness = 50\n", "did you mean '50%'?" },
		{ PANEL "spread-spectrum = 15\n", "did you mean '15%'?" },
		{ CUE "type = blink\n", "write 'effect = blink'" },
		{ "[effect e]\ntype = blink\n", "write 'based-on = blink'" },
		{ CUE "effect = sparkle\n", "write 'type = sparkle'" },
		{ CUE "type = keyframes\nkeys = 0 red, 50 blue\n",
		  "write keys as '0% red, 50% blue'" },
		{ CUE "type = keyframes\nkeys = red 0%, blue\n", "'blue' lacks its point" },
		{ CUE "colors = 255 0 0\n", "three numbers need rgb()" },
		{ CUE "color = orange red\n", "did you mean 'orangered'?" },
		{ CUE "color = red\ncolour = blue\n", "'color' is set twice" },
		{ BAR "[led a]\nchip = bar\nchannels = 15-999999999\n", "'17' is not a channel" },
		{ BAR "gpio-inputs = 7-10\n", "'7-10' is not a pin" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_contains(findings_in(cases[i][0]), cases[i][1]);
}

TEST(a_later_type_keeps_the_target_and_the_layer_keys)
{
	CLEANUP(board_free)
	struct board *board = board_from_two(
		BAR CUE
		"target = bar.1\npriority = 90\neffect = comet\nspeed = 2\n[zone z]\nleds = bar.2\n",
		CUE "type = breathe\n[zone z]\ntype = breathe\n");

	assert_string_equal(board_cues(board)->items[0].target, "bar.1");
	assert_string_equal(props_get(&board_cues(board)->items[0].keys, "priority"), "90");
	assert_null(props_get(&board_cues(board)->items[0].keys, "speed"));
	assert_int_equal(board->zones[0].leds.count, 1);
}

static bool solid_is_still(const char *text, const char *given)
{
	CLEANUP(board_free) struct board *board = board_from(text);
	CLEAR_WITH(props_clear) struct props keys = keys_from(given);
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };

	assert_int_equal(board_make_config(board, "solid", &keys, USE_BASE, &config, &problem), 0);
	return config.effect.type == effect_find_type("solid") &&
	       config.effect.modulate == MODULATE_NONE && config.effect.repeat == 0;
}

TEST(a_colour_stays_still_whatever_solid_is)
{
	assert_true(solid_is_still("[effect solid]\ntype = breathe\n", "color=red"));
	assert_true(solid_is_still("[effect solid]\nbased-on = rainbow\n", "color=red|fade=1s"));
	assert_true(solid_is_still("[effect solid]\nmodulate = beat\n", "colors=red blue"));
	assert_true(solid_is_still("[effect solid]\nrepeat = 1\n", "color=red"));
	assert_false(solid_is_still("[effect solid]\ntype = breathe\n", "color=red|rise=1s"));
}

TEST(a_fade_alone_does_not_light_a_zone)
{
	CLEANUP(board_free)
	struct board *board = board_from(
		BAR
		"[zone y]\nleds = bar\nfade = 1s\n[zone z]\nleds = bar\nfade = 1s\ncolour = red\n");

	assert_null(board->zones[0].base.effect);
	assert_string_equal(props_get(&board->zones[1].base.keys, "color"), "red");
}

TEST(channels_and_pins_take_ranges)
{
	CLEANUP(board_free)
	struct board *board = board_from(
		BAR
		"layout = none\ngpio-inputs = 9-11\ngpio-outputs = 13 - 14:high 16\n"
		"[led a]\nchip = bar\nchannels = 1-3\n[led b]\nchip = bar\nchannels = OUT6 - OUT4\n" PANEL
		"layout = none\n[led c]\nchip = panel\nchannels = SW2/CS1..3\n");

	assert_memory_equal(board->leds[0].channels, ((unsigned[]){ 1, 2, 3 }),
	                    3 * sizeof(unsigned));
	assert_memory_equal(board->leds[1].channels, ((unsigned[]){ 6, 5, 4 }),
	                    3 * sizeof(unsigned));
	assert_memory_equal(board->leds[2].channels, ((unsigned[]){ 19, 20, 21 }),
	                    3 * sizeof(unsigned));
	assert_int_equal(board->chips[0].settings.input_pins, 0x07);
	assert_int_equal(board->chips[0].settings.output_pins, 0xb0);
	assert_int_equal(board->chips[0].default_pin_levels, 0x30);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(doubtful_text_loads_with_a_note),
		cmocka_unit_test(clear_text_gets_no_note),
		cmocka_unit_test(a_refusal_names_the_remedy),
		cmocka_unit_test(a_later_type_keeps_the_target_and_the_layer_keys),
		cmocka_unit_test(a_colour_stays_still_whatever_solid_is),
		cmocka_unit_test(a_fade_alone_does_not_light_a_zone),
		cmocka_unit_test(channels_and_pins_take_ranges),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
