/* What bright pictures and looping effects cost on the bus. */

#include "tests/unit/engine/stage.h"

#define BOARD \
	"[audio]\nflash-limit = off\n" PANEL RGB \
	"white-balance = 100% 80% 70%\n" BAR NINE RGB SIX RGB

/* The limits are what was measured when the current followed only the brightness settings. */
static void assert_bytes(const char *what, const size_t limits[4])
{
	for (size_t chip = 0; chip < 4; chip++)
		if (stage.chips[chip].bytes > limits[chip])
			fail_msg("%s takes %zu bytes on chip %zu, not %zu", what,
			         stage.chips[chip].bytes, chip, limits[chip]);
}

TEST(a_loop_pays_nothing_for_its_dark_moments)
{
	static const struct {
		const char *effect, *keys;
		int brightness;
		size_t limits[4];
	} loops[] = {
		{ "rainbow", "", 100, { 12385, 3551, 2010, 2025 } },
		{ "rainbow", "", 5, { 12385, 21, 80, 51 } },
		{ "breathe", "color=orange|offload=never", 100, { 11583, 3297, 1906, 2205 } },
		{ "breathe", "color=teal|offload=never", 60, { 7583, 1449, 759, 1035 } },
		{ "breathe", "brightness=20%|offload=never", 100, { 11479, 1242, 711, 1242 } },
		{ "blink", "offload=never", 100, { 450, 126, 72, 126 } },
		{ "chase", "", 100, { 1001, 462, 192, 192 } },
		{ "comet", "", 100, { 6456, 2035, 916, 1287 } },
		{ "heartbeat", "repeat=3", 100, { 7278, 2121, 1212, 909 } },
		{ "wave", "", 30, { 9017, 2929, 1149, 1086 } },
		{ "twinkle", "", 100, { 9047, 3599, 1915, 2034 } },
		{ "candle", "", 100, { 12641, 3785, 2154, 2484 } },
		{ "pulse", "", 100, { 2224, 630, 360, 576 } },
		{ "vu", "", 100, { 860, 292, 78, 24 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(loops); i++) {
		uint32_t seed = 1;

		stage_begin(BOARD);
		set_brightness("", loops[i].brightness);
		stage_watch();
		base("all", loops[i].effect, loops[i].keys);
		for (int step = 0; step < 30; step++) {
			float level = (float)(next_random(&seed) % 101) / 100;

			engine_set_levels(stage.engine,
			                  &(struct levels){ .level = level, .sound = true },
			                  stage.now);
			stage_step();
			stage_run(100 * MS);
		}
		assert_bytes(loops[i].effect, loops[i].limits);
	}
}

TEST(a_bright_picture_changes_no_current)
{
	static const char *const colors[] = { "white", "off",  "orange", "#ff1000", "navy",
		                              "off",   "teal", "red",    "gray" };
	static const char *const targets[] = { "all", "panel.2-9 bar.3 nine.1 six.2" };
	char keys[32];

	stage_begin(BOARD);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(colors); i++) {
		text_format(keys, sizeof(keys), "color=%s", colors[i % ARRAY_SIZE(colors)]);
		base(targets[i % 2], "solid", keys);
	}
	assert_bytes("new colours", (size_t[]){ 890, 192, 170, 234 });

	stage_watch();
	base("all", "solid", "color=gold|fade=1s");
	stage_run(1100 * MS);
	assert_bytes("a fade", (size_t[]){ 4320, 360, 720, 873 });

	stage_watch();
	for (int brightness = 100; brightness > 0; brightness -= 3)
		set_brightness("", brightness);
	assert_bytes("the brightness", (size_t[]){ 2846, 681, 404, 498 });
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_loop_pays_nothing_for_its_dark_moments),
		cmocka_unit_test(a_bright_picture_changes_no_current),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
