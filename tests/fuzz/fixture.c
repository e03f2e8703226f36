#include "tests/fuzz/fixture.h"

#include <string.h>

#include "daemon/state/format.h"

static const char board_text[] =
	"[chip dots]\nmodel = is31fl3216\nbus = sim\naddress = 0x74\ngpio-outputs = 16\n"
	"[chip pair]\nmodel = is31fl3196a\nbus = sim\naddress = 0x64\nlayout = rgb\n"
	"[chip bar]\nmodel = sn3199\nbus = sim\naddress = 0x67\nlayout = grb\n"
	"mark-gpio = gpiochip0:1\n"
	"[chip panel]\nmodel = is31fl3746a\nbus = sim\naddress = 0x60\nlayout = rgb\n"
	"columns = 6\ncurrent-budget = 100mA\n"
	"[led power]\nchip = dots\nchannels = 1 2 3\n"
	"[zone ring]\nleds = panel.1-12 power\neffect = breathe\n"
	"[zone Süd]\nleds = bar.3-1 pair\n";

const struct board *fixture_board(void)
{
	static struct board *board;

	if (board)
		return board;

	CLEAR_WITH(report_clear) struct report report = { 0 };
	struct document document = { 0 };

	board_add_shipped(&document, &report);
	document_add_text(&document, "fixture.ini", board_text, strlen(board_text), &report);

	int r = board_build(&document, &report, &board);

	if (r < 0)
		report_log(&report);
	REQUIRE(r >= 0);
	return board;
}

static void on_scene(void *userdata, size_t chip, const struct chip_scene *scene, bool resend_all)
{
	const struct board *board = userdata;

	(void)scene, (void)resend_all;
	REQUIRE(chip < board->chip_count);
}

static void on_layer_ended(void *userdata, const char *name, const char *reason)
{
	(void)userdata, (void)reason;
	REQUIRE(text_is_printable(name));
}

struct engine *fixture_engine(const struct board *board)
{
	static const struct engine_events events = { on_scene, on_layer_ended, NULL };

	return engine_new(board, &events, (void *)board, 0);
}

char *fixture_text(const uint8_t *bytes, size_t size)
{
	CLEANUP(free) char *text = xstrndup((const char *)bytes, size);

	return text_is_utf8(text) ? TAKE(text) : NULL;
}

void fixture_run(struct engine *engine, const struct board *board)
{
	static const usec_t times[] = { 0, 16667, 700000, 5 * USEC_PER_SEC,
		                        USEC_PER_SEC * 86400 * 400 };

	for (uint32_t step = 0; step < ARRAY_SIZE(times); step++) {
		struct levels levels = { .beats = step, .sound = step % 2 };

		for (size_t i = 0; i < LEVELS_VALUE_COUNT && levels.sound; i++)
			levels_set(&levels, i, (float)((i + step) % 4) / 3);
		engine_set_levels(engine, &levels, times[step]);
		/* Asking to run again at once would have the daemon spin. */
		REQUIRE(engine_step(engine, times[step]) > times[step]);

		CLEANUP(free) struct color *picture = engine_picture(engine, times[step]);

		require_colors(picture, board->led_count);
	}
}

static bool is_share(float part)
{
	return part >= 0 && part <= 1.0001F;
}

void require_colors(const struct color *colors, size_t count)
{
	for (size_t i = 0; i < count; i++)
		REQUIRE(is_share(colors[i].r) && is_share(colors[i].g) && is_share(colors[i].b));
}

void require_explanation(const struct problem *problem)
{
	REQUIRE(problem->text[0] && text_is_printable(problem->text));
}

void require_printable(const struct report *report)
{
	for (size_t i = 0; i < report->count; i++)
		REQUIRE(text_is_printable(report->findings[i].text));
}

void require_round_trip(const struct engine *engine)
{
	CLEANUP(engine_free) struct engine *twin = fixture_engine(fixture_board());
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEANUP(free) char *saved = state_format(ENGINE_ALONE(engine));
	struct problem problem;

	REQUIRE(state_restore(ENGINE_ALONE(twin), "state", saved, strlen(saved), 0, &report,
	                      &problem) >= 0);

	CLEANUP(free) char *again = state_format(ENGINE_ALONE(twin));

	if (strcmp(saved, again) != 0)
		(void)fprintf(stderr, "Saved:\n%s\nand then:\n%s\n", saved, again);
	REQUIRE(strcmp(saved, again) == 0);
}
