#include <errno.h>

#include "lib/board/sections/effect.h"
#include "protocol/chips/matrix/codes.h"
#include "tests/unit/config/fixture.h"

static struct problem problem;

TEST(each_mistake_has_its_line_and_its_remedy)
{
	static const char *const cases[][2] = {
		{ BAR "max-curent = 5mA\n",
		  "a.ini:5: unknown key 'max-curent'; did you mean 'max-current'?" },
		{ BAR "fps = 3\n", "('fps' is a key of [daemon])" },
		{ CHIP("a", "is31fl3216", "0xE8"),
		  "a.ini:4: address: 0xE8 is an 8-bit address; write the 7-bit one, 0x74" },
		{ CHIP("a", "is31fl3216", "74"), "read as decimal; write 0x74" },
		{ CHIP("a", "sn3199", "0x60"), "it has 0x64 to 0x67" },
		{ CHIP("a", "is31fl3193", "0x68"),
		  "a.ini:2: model: unknown model 'is31fl3193'; isled drives is31fl3216" },
		{ "[chip a]\n", "a.ini:1: this section lacks the key 'bus'" },
		{ BAR CHIP("b", "is31fl3216", "74h"),
		  "a.ini:8: address 0x74 on sim is used twice, here and by chip 'bar'" },
		{ BAR "[chip bar]\nbus = 1\n", "a.ini:6: 'bus' is set twice, here and on line 3" },
		{ BAR "gamma =\n", "a.ini:5: gamma has no value" },
		{ BAR "resistor = 47k\n", "a.ini:5: resistor: 47k is too small" },
		{ NINE "resistor = 200k\n", "its datasheet asks for 100k" },
		{ PANEL "resistor = 4k7\n", "too small" },
		{ NINE "max-current = 4mA\n", "below the chip's lowest setting, 5mA" },
		{ NINE "max-current = 60mA\n", "a.ini:5: note: max-current is limited to 40mA" },
		{ NINE "current-budget = 1A\n", "note: current-budget is limited to 400mA" },
		{ NINE "current-budget = 100uA\n", "cannot light every LED" },
		{ "[daemon]\ncurrent-budget = 1mA\n" NINE BAR,
		  "a.ini:2: current-budget: 1mA cannot light every LED of the board" },
		{ CHIP("a", "is31fl3741", "0x30") "resistor = 2k\n", "too small" },
		{ CHIP("a", "is31fl3741", "0x30") "resistor = 2.2k\nmax-current = 60mA\n",
		  "max-current is limited to 37.9" },
		{ CHIP("a", "is31fl3745", "0x20") "scan-lines = 4\n", "has no 'scan-lines'" },
		{ NINE "scan-lines = 2\n",
		  "the sn3199 has no 'scan-lines'; it is for the is31fl3746a" },
		{ NINE "burst = yes\n", "it is for the is31fl3196a" },
		{ PANEL "pwm-frequency = 5kHz\n",
		  "is not 29kHz, 14.5kHz, 7.25kHz, 3.63kHz, 1.81kHz, 906Hz or 453Hz" },
		{ PANEL "sw-pull-down = 8k\n", "8k always" },
		{ PANEL "white-balance = 100% 80%\n", "three fractions" },
		{ PANEL "layout = rgg\n", "an order of r, g, b and w" },
		{ PANEL "sdb-gpio = 17\n", "gpiochip0:17" },
		{ PANEL "spread-cycle = 820us\n",
		  "note: spread-cycle does nothing without spread-spectrum" },
		{ BAR "line-in-agc = slow\n", "it takes off or on" },
		{ BAR "gpio-inputs = 8\n", "channels from 9 to 16" },
		{ BAR "gpio-inputs = 9\ngpio-outputs = 9:high\n",
		  "channel 9 is in gpio-inputs too" },
		{ BAR "gpio-inputs = 9\n[led l]\nchip = bar\nchannels = 9\n",
		  "used twice, here and by 'gpio-inputs'" },
		{ BAR "sdb-gpio = A\ngpio-inputs = 9\nintb-gpio = A\n", "only SDB may be shared" },
		{ SIX "mark-gpio = M\nmark-channel = 7\n", "has channels 1 to 6" },
		{ NINE "mark-gpio = M\n" SIX "cascade-from = nine\n",
		  "cascade and mark-gpio need the same pin" },
		{ NINE BAR "cascade-from = nine\n", "cannot take its clock" },
		{ NINE "cascade-from = nine\n", "is a slave itself" },
		{ NINE "cascade-from = nien\n", "did you mean 'nine'?" },
		{ BAR "[led a]\nchip = bar\nchannels = 1\n[led b]\nchip = bar\nchannels = 3 2 1\n",
		  "a.ini:10: channels: channel 1 of chip 'bar' is used twice, here and by 'a'" },
		{ BAR "[led a]\nchip = bar\nchannels = 17\n", "which has 1 to 16" },
		{ BAR "[led a]\nchip = bar\nchannels = 1 2\n", "one, or three" },
		{ BAR "[led a]\nchip = baz\nchannels = 1\n",
		  "a.ini:6: unknown chip 'baz'; did you mean 'bar'?" },
		{ PANEL "scan-lines = 2\n[led a]\nchip = panel\nchannels = SW3/CS1\n",
		  "scan-lines = 2 leaves out" },
		{ BAR "[zone BAR]\nleds = bar.1\n", "already the name of a chip" },
		{ BAR "[zone all]\nleds = bar.1\n", "'all' stands for every LED" },
		{ "[zone a]\nleds = b\n[zone b]\nleds = a.1\n",
		  "a.ini:4: these refer to each other in a circle: a -> b -> a" },
		{ "[effect a]\nbased-on = b\n[effect b]\nbased-on = a\n",
		  "in a circle: a -> b -> a" },
		{ "[effect a]\n", "needs 'based-on', or a 'type'" },
		{ "[effect a]\ntype = solid\nbased-on = blink\n", "'based-on' would not be used" },
		{ "[effect a]\ntype = solid\nrise = 1s\n",
		  "a.ini:3: an effect of type solid does not use 'rise'" },
		{ "[effect a]\ntype = solid\npriority = 5\n", "only for layers and cues" },
		{ "[effect a]\ntype = solid\ncolor = red\ncolors = red blue\n",
		  "replace each other" },
		{ "[effect a]\nbased-on = rainbow\ncolor = red\n", "'color' would not be used" },
		{ "[effect a]\nbased-on = solid\ndepth = 5%\n", "it goes with modulate" },
		{ "[effect a]\ntype = frames\nframe-1 = red\nframe-3 = red\n",
		  "frame-2 is missing" },
		{ "[effect a]\ntype = frames\nframe-257 = red\n", "limit of 256 frames" },
		{ "[effect a]\ntype = breathe\nrise = 0\nfall = 0\n", "are all 0" },
		{ "[effect a]\ntype = spectrum\nlow = 2kHz\nhigh = 1kHz\n",
		  "low must be below high" },
		{ "[cue c]\neffect = brethe\n",
		  "a.ini:2: unknown effect 'brethe'; did you mean 'breathe'?" },
		{ BAR "[cue c]\ntarget = bar.17\n", "whose layout makes 16 LEDs" },
		{ "[daemon]\nfps = 0\n", "a whole number from 1 to 240" },
		{ "[cue c]\npriority = high\n", "'high' is not a whole number from 1 to 100" },
		{ "[cue c]\nduration = ever\n", "250ms, 1.5s or 2min; it also takes forever" },
		{ "[cue c]\neffect = breathe\nhold = forever\nfall = 1s\n",
		  "a.ini:4: 'fall' would not be used" },
		{ "[cue c]\ncolors = 255,0,0 0,0,255\n", "three numbers need rgb() around them" },
		{ "[cue c]\ncolors = red #ffOO00 blue\n",
		  "a.ini:2: note: '#ffOO00' is not a colour" },
		{ "[cue c]\ncolors = red\n  #abcdeg\n",
		  "a.ini:3: note: '#abcdeg' is not a colour" },
		{ "[cue c]\neffect = nothing\ncolor = rde\n", "a.ini:3: color: unknown colour" },
		{ "[effect a]\nbased-on = nothing\nrise = 5\n", "a.ini:3: rise: '5' needs a unit" },
		{ "[effect a]\ntype = nothing\nrise = 5\n", "a.ini:3: rise: '5' needs a unit" },
		{ "[cue c]\neffect = cycle\ndirection = up\n", "it goes with spread" },
		{ "[cue c]\ndirection = up\n", "it goes with several colors" },
		{ "[zone z]\nleds = ,\n", "a.ini:2: leds has no value" },
		{ PANEL "sdb-gpio = 0 17\n", "gpiochip0:17" },
		{ PANEL "resistor = 10\n", "10R is too small" },
		{ NINE "max-current = 4uA\n", "4uA is below" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_contains(findings_in(cases[i][0]), cases[i][1]);
}

TEST(what_means_none_is_taken_for_none)
{
	CLEANUP(board_free)
	struct board *board = board_from_two(
		PANEL "sdb-gpio = gpiochip0:17\nrefresh = 1s\nspread-spectrum = 5%\n",
		"[chip panel]\nsdb-gpio = None\nrefresh = 0s\nspread-spectrum = 0%\n"
		"[zone z]\nleds = panel\ndescription = Not lit by this\n");

	assert_false(gpio_spec_is_set(&board->chips[0].sdb_gpio));
	assert_true(board->chips[0].refresh == 0 &&
	            isnan(matrix_settings(&board->chips[0].settings)->spread_range));
	assert_null(board->zones[0].base.effect);
	assert_string_equal(findings_in("[cue c]\ncolor = red #before the 2nd\n"), "");
}

TEST(all_mistakes_come_at_once_and_bring_no_others)
{
	assert_string_equal(
		findings_in("[zone z]\nleds = a.1 l nowhere\neffect = e\n"
	                    "[chip a]\nmodel = x\nbus = 1\naddress = 0x60\n"
	                    "[led l]\nchip = a\nchannels = 1\n"
	                    "[effect e]\ntype = solid\ncolor = rde\n"),
		"a.ini:2: unknown target 'nowhere'; the name of an LED, a zone or a chip would do, or a range, or all\n"
		"a.ini:5: model: unknown model 'x'; isled drives is31fl3216, is31fl3196a, sn3199, is31fl3746a, is31fl3741, is31fl3743a, is31fl3745, is31fl3731, is31fl3218, is31fl3235, is31fl3235a, is31fl3236, is31fl3236a, kernel\n"
		"a.ini:13: color: unknown colour 'rde'; did you mean 'red'?\n");
}

static const char *findings_in_many(const char *kind, unsigned count, const char *keys)
{
	CLEANUP(free) char *text = xcalloc(count, 128);
	char *end = text;

	for (unsigned i = 0; i < count; i++)
		end += sprintf(end, "[%s n%u]\n%s%u\n", kind, i, keys, i);
	return findings_in(text);
}

TEST(limits_hold_exactly)
{
	static const char chip[] = "model=is31fl3746a\naddress=0x60\nbus=";
	CLEANUP(free)
	char *longest = xasprintf("[cue %064d]\n", 0), *too_long = xasprintf("[cue %065d]\n", 0);

	assert_string_equal(findings_in_many("chip", 256, chip), "");
	assert_string_equal(findings_in_many("chip", 300, chip),
	                    "a.ini:1025: more than the limit of 256 [chip] sections\n");
	assert_string_equal(findings_in_many("cue", 4096, "description="), "");
	assert_contains(findings_in_many("cue", 4097, "description="),
	                "limit of 4096 [cue] sections");
	assert_string_equal(findings_in(longest), "");
	assert_contains(findings_in(too_long), "limit of 64 bytes");
}

static void expect_target(const struct board *board, const char *target, const char *names)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	char found[512] = "";

	assert_int_equal(target_resolve(board, NO_CHIP, target, &leds, &problem), 0);
	for (size_t i = 0; i < leds.count; i++)
		text_append(found, sizeof(found), "%s%s", i ? " " : "",
		            board->leds[leds.items[i]].name);
	assert_string_equal(found, names);
}

TEST(targets_keep_their_order)
{
	CLEANUP(board_free)
	struct board *board = board_from(
		NINE RGB
		"[led mid]\nchip = nine\nchannels = 5\n" SIX
		"[zone z]\nleds = y six.1\n[zone y]\nleds = six.6-4\n[zone six.1-2]\nleds = mid\n");
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };

	expect_target(board, "nine", "nine.1 nine.3 mid");
	expect_target(board, "nine.3-1", "nine.3 nine.1");
	expect_target(board, "six.3–4", "six.3 six.4");
	expect_target(board, "six.3 - 4 six.1", "six.3 six.4 six.1");
	expect_target(board, "six.3..4 z.4..3", "six.3 six.4 six.1");
	expect_target(board, "six.3-six.4, six.6 - six.5", "six.3 six.4 six.6 six.5");
	expect_target(board, "Z, MID", "six.6 six.5 six.4 six.1 mid");
	expect_target(board, "z.4 z.1-2", "six.1 six.6 six.5");
	expect_target(board, "six.2 six", "six.2 six.1 six.3 six.4 six.5 six.6");
	expect_target(board, "six.1-2", "mid");
	assert_int_equal(target_resolve(board, NO_CHIP, "nine.2", &leds, &problem), -ENXIO);
	assert_contains(problem.text, "left out");
	assert_int_equal(target_resolve(board, NO_CHIP, "z.5", &leds, &problem), -ENXIO);
	assert_int_equal(target_resolve(board, NO_CHIP, "six.1-999999999", &leds, &problem),
	                 -ENXIO);
	assert_int_equal(target_resolve(board, NO_CHIP, " , ", &leds, &problem), -ENXIO);
	assert_int_equal(target_resolve(board, 0, "z", &leds, &problem), -ENXIO);
	assert_contains(problem.text, "is on chip 'six', not 'nine'");
}

TEST(channels_follow_the_layout)
{
	CLEANUP(board_free)
	struct board *board = board_from(
		PANEL
		"layout = GBR\ncolumns = 6\norigin = 1 1\n[led l]\nchip = panel\nchannels = sw4/cs18 SW2/CS7 OUT71\n");

	assert_memory_equal(board->leds[1].channels, ((unsigned[]){ 6, 4, 5 }),
	                    3 * sizeof(unsigned));
	assert_true(board->leds[7].position.x == 2 && board->leds[7].position.y == 2);
	assert_int_equal(board->led_count, 23);
	assert_memory_equal(board->leds[22].channels, ((unsigned[]){ 72, 25, 71 }),
	                    3 * sizeof(unsigned));
}

TEST(a_later_file_overrides_key_by_key)
{
	CLEANUP(board_free)
	struct board *board = board_from_two(
		BAR
		"gamma = 1\n[effect a]\ntype = breathe\ncolors = red blue\nrise = 1s\n[effect b]\nbased-on = a\n",
		"[chip BAR]\naddress = 0x75\n[effect a]\ncolor = teal\n[effect blink]\ntype = solid\n[effect comet]\nkeys = red blue\n");
	const struct props *keys = &board_find_effect(board, "b", &problem)->keys;

	assert_true(board->chips[0].gamma == 1 && board->chips[0].settings.address == 0x75);
	assert_string_equal(props_get(keys, "rise"), "1s");
	assert_string_equal(props_get(keys, "color"), "teal");
	assert_null(props_get(keys, "colors"));
	assert_int_equal(board_find_effect(board, "blink", &problem)->keys.count, 1);
}

TEST(a_users_effect_takes_nothing_from_a_shipped_one_of_its_name)
{
	CLEANUP(board_free)
	struct board *board = board_from("[effect fire]\nbased-on = progress\nvalue = 40%\n");
	const struct props *keys = &board_find_effect(board, "fire", &problem)->keys;

	assert_string_equal(props_get(keys, "type"), "meter");
	assert_null(props_get(keys, "direction"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_mistake_has_its_line_and_its_remedy),
		cmocka_unit_test(what_means_none_is_taken_for_none),
		cmocka_unit_test(all_mistakes_come_at_once_and_bring_no_others),
		cmocka_unit_test(limits_hold_exactly),
		cmocka_unit_test(targets_keep_their_order),
		cmocka_unit_test(channels_follow_the_layout),
		cmocka_unit_test(a_later_file_overrides_key_by_key),
		cmocka_unit_test(a_users_effect_takes_nothing_from_a_shipped_one_of_its_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
