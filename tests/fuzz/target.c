/* A target, on the whole board and on one chip. */
#include "tests/fuzz/fixture.h"

/* The LEDs are real, on the chip if there is one, and each is there once. */
static void require_leds(const struct led_list *leds, size_t chip)
{
	const struct board *board = fixture_board();
	CLEANUP(free) bool *seen = NEW(bool, board->led_count);

	for (size_t i = 0; i < leds->count; i++) {
		size_t led = leds->items[i];

		REQUIRE(led < board->led_count && !seen[led]);
		REQUIRE(chip == NO_CHIP || board->leds[led].chip == chip);
		seen[led] = true;
	}
}

static bool resolve(const char *text, size_t chip, struct led_list *leds)
{
	struct problem problem = { "" };

	if (target_resolve(fixture_board(), chip, text, leds, &problem) < 0) {
		require_explanation(&problem);
		return false;
	}
	require_leds(leds, chip);
	return true;
}

bool fuzz_target(const uint8_t *bytes, size_t size)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	CLEAR_WITH(led_list_clear) struct led_list on_chip = { 0 };
	CLEAR_WITH(led_list_clear) struct led_list present = { 0 };
	CLEANUP(free) char *text = fixture_text(bytes, size);

	if (!text)
		return false;

	bool whole = target_resolve_present(fixture_board(), text, &present);

	require_leds(&present, NO_CHIP);
	(void)resolve(text, board_find_chip(fixture_board(), "panel"), &on_chip);
	if (!resolve(text, NO_CHIP, &leds))
		return false;

	/* A saved target is read the lenient way, and must mean the same. */
	REQUIRE(whole && present.count == leds.count);
	for (size_t i = 0; i < leds.count; i++)
		REQUIRE(present.items[i] == leds.items[i]);
	return true;
}
