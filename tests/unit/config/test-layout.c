/* Layouts, amendments and ready-made boards: what they make, and what they refuse. */
#include "tests/unit/config/fixture.h"

#define HAT "[chip hat]\nbus = sim\n"

/* Each LED's channels in the order red, green, blue, white, as in "1/2/3 4/5/6". */
static const char *channels_of(const char *text)
{
	CLEANUP(board_free) struct board *board = board_from(text);
	static char list[4096];

	list[0] = '\0';
	for (size_t i = 0; i < board->led_count; i++)
		for (unsigned part = 0; part < board->leds[i].colors.count; part++)
			text_append(list, sizeof(list), "%s%u", part > 0 ? "/" : (i > 0 ? " " : ""),
			            board->leds[i].channels[part]);
	return list;
}

TEST(leds_are_numbered_as_they_are_seen)
{
#define GRID BAR "map = 1-6\ncolumns = 3\n"
#define RING BAR "map = 1-8\nring = yes\n"
	static const char *const cases[][2] = {
		{ GRID, "1 2 3 4 5 6" },
		{ GRID "serpentine = yes\n", "1 2 3 6 5 4" },
		{ GRID "rotate = 90\n", "4 1 5 2 6 3" },
		{ GRID "rotate = 180\n", "6 5 4 3 2 1" },
		{ GRID "rotate = 270\n", "3 6 2 5 1 4" },
		{ GRID "mirror = yes\n", "3 2 1 6 5 4" },
		{ GRID "rotate = 90\nmirror = yes\n", "1 4 2 5 3 6" },
		{ GRID "serpentine = yes\nrotate = 90\n", "6 1 5 2 4 3" },
		{ BAR "map = 1-5\ncolumns = 3\nrotate = 90\n", "4 1 5 2 3" },
		{ BAR "map = 1-3\nmirror = yes\n", "3 2 1" },
		{ RING "rotate = 90\n", "7 8 1 2 3 4 5 6" },
		{ RING "mirror = yes\n", "1 8 7 6 5 4 3 2" },
		{ PANEL "map = SW2/CS3-1, 9\n  7 OUT8\n" RGB, "21/20/19 9/7/8" },
		{ BAR "layout = GRBW\nmap = 1-8\n", "2/1/3/4 6/5/7/8" },
		{ SIX "layout = gr\n", "2/1 4/3 6/5" },
		{ SIX "layout = none\n[led a]\nchip = six\nchannels = 1-4\norder = wbgr\n",
		  "4/3/2/1" },
		{ SIX "layout = bgr\n[led six.1]\norder = grb\n", "2/1/3 6/5/4" },
		{ SIX RGB "[led six.1]\nchannels = 3 1 2\n", "3/1/2 4/5/6" },
		{ SIX RGB "[led six.1]\nchip = six\nchannels = 3 1 2\n", "4/5/6 3/1/2" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_string_equal(channels_of(cases[i][0]), cases[i][1]);
}

static void assert_at(const struct board *board, const char *name, float x, float y)
{
	const struct name *found = names_find(&board->targets, name);
	struct position at = found ? board->leds[found->index].position : (struct position){ 0 };

	if (!at.is_set || fabsf(at.x - x) > 0.01F || fabsf(at.y - y) > 0.01F)
		fail_msg("%s is at %g %g", name, at.x, at.y);
}

TEST(positions_follow_the_numbers)
{
	CLEANUP(board_free)
	struct board *board =
		board_from(BAR "map = 1 none 3-6\ncolumns = 3\nrotate = 90\norigin = 10 20\n"
	                       "[led bar.6]\nposition = -1 -2\n" NINE "map = 1-4\nring = yes\n");

	assert_at(board, "bar.1", 10, 20);
	assert_at(board, "bar.2", 11, 20);
	assert_null(names_find(&board->targets, "bar.4"));
	assert_at(board, "bar.5", 10, 22);
	assert_at(board, "bar.6", -1, -2);
	assert_at(board, "nine.1", 0, -0.64F);
	assert_at(board, "nine.2", 0.64F, 0);
}

TEST(a_chip_overrides_its_board)
{
	CLEANUP(board_free)
	struct board *board =
		board_from(HAT "board = Adafruit-13x9\naddress = 0x31\nmax-current = 38mA\n");

	assert_int_equal(board->chips[0].settings.address, 0x31);
	assert_true(board->chips[0].settings.resistor == 2200);
	assert_int_equal(board->led_count, 13 * 9);
	assert_string_equal(findings_in(HAT "board = piglow\nlayout = none\n"), "");
	assert_string_equal(findings_in(HAT "board = duppa-ring-48\ncolumns = 8\n"), "");
	assert_string_equal(findings_in(HAT "board = piglow\nring = no\nrotate = 90\n"), "");
	assert_string_equal(channels_of(HAT "board = piglow\nmap = 6-1\n"), "6 5 4 3 2 1");
}

TEST(a_users_board_does_not_mix_with_a_shipped_one)
{
	assert_string_equal(channels_of(HAT
	                                "board = gfx-hat\n"
	                                "[board gfx-hat]\nmodel = is31fl3196a\naddress = 0x64\n"),
	                    "1 2 3 4 5 6");
}

TEST(each_mistake_has_its_cause_and_brings_no_other)
{
#define USED "[zone z]\nleds = bar.1-2\n[led bar.1]\nbrightness = 50%\n"
	static const char *const cases[][2] = {
		{ BAR "map = 1 2 17\n" USED,
		  "a.ini:5: map: '17' is not a channel of the is31fl3216" },
		{ BAR "map = 1-4 3\n" USED, "map: channel 3 is listed twice" },
		{ BAR "map = 0\n", "which has 1 to 16" },
		{ BAR "map = 1-999999999\n", "'17' is not a channel" },
		{ BAR RGB "map = 1-7\n", "takes 3 channels for each LED, and LED 3 has only 1" },
		{ BAR RGB "map = 1 none 2\n", "'none' stands for a whole LED" },
		{ PANEL "scan-lines = 2\nmap = 37\n", "scan-lines = 2 leaves out" },
		{ BAR "map = 1-5\ncolumns = 3\n", "note: map: its last row has only 2 of 3" },
		{ BAR "map = 1\nlayout = none\n", "note: map does nothing with layout = none" },
		{ BAR "layout = rgbww\n" USED, "an order of r, g, b and w" },
		{ BAR "rotate = 45\n", "is not 0, 90, 180 or 270" },
		{ BAR "rotate = 90\n", "a quarter turn needs columns or ring" },
		{ BAR "serpentine = yes\n", "serpentine needs columns" },
		{ BAR "ring = yes\ncolumns = 4\n", "keep one" },
		{ BAR "[led a]\nchip = bar\nchannels = 1-4\n", "such as rg or rgbw" },
		{ BAR "[led a]\nchip = bar\nchannels = 1-9\n", "there are 9" },
		{ BAR "[led a]\nchip = bar\nchannels = 1-3\norder = rg\n",
		  "2 colours for 3 channels" },
		{ BAR "[led a]\nchip = bar\n", "lacks the key 'channels'" },
		{ BAR "[led a]\nbrightness = 50%\n", "lacks the key 'chip'" },
		{ BAR "[led bar.17]\nbrightness = 50%\n", "'bar.17' is outside chip 'bar'" },
		{ BAR "[led bar.1-4]\norder = rgb\n", "3 colours for 1 channels" },
		{ BAR "[led bar.1]\nbrightness = 0\n", "from 1% to 100%" },
		{ BAR "[led bar.1]\nwhite-balance = 1 1 0.5\n",
		  "note: white-balance does nothing" },
		{ HAT "board = scroll-phat\n[zone z]\nleds = hat.1\n",
		  "a.ini:3: unknown board 'scroll-phat'; " },
		{ HAT "board = piglo\n", "did you mean 'piglow'?" },
		{ HAT "board = toaster\n", "led-shim, piglow" },
		{ HAT "board = is31fl3731\n", "write model = is31fl3731" },
		{ HAT "board = piglow\nmax-current = 11mA\n[board piglow]\ncurrent-limit = 10mA\n",
		  "a.ini:4: max-current: 11mA is more than the board 'piglow' can carry" },
		{ HAT "board = piglow\naddress = 0x55\n", "a.ini:4: address: " },
		{ "[board b]\nboard = piglow\n", "cannot name another" },
		{ "[board b]\nother-addresses = 0x20 x\n", "'x' is not an I2C address" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *found = findings_in(cases[i][0]);

		if (!strstr(found, cases[i][1]) || strchr(found, '\n')[1] != '\0')
			fail_msg("%s\ngives\n%s", cases[i][0], found);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(leds_are_numbered_as_they_are_seen),
		cmocka_unit_test(positions_follow_the_numbers),
		cmocka_unit_test(a_chip_overrides_its_board),
		cmocka_unit_test(a_users_board_does_not_mix_with_a_shipped_one),
		cmocka_unit_test(each_mistake_has_its_cause_and_brings_no_other),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
