#include "lib/engine/call.h"

#include <errno.h>
#include <string.h>

#include "lib/engine/offload/compile.h"

/* The most bytes of pixels in a call, unless the board's LEDs need more. */
#define USUAL_MAX_PIXEL_BYTES 55296

/* Writes the chip's name for "all", and leaves out any repeat of that word. */
static char *spell_target(const struct board *board, size_t chip, const char *target)
{
	const char *all = chip == NO_CHIP ? "all" : board->chips[chip].name;
	char *text = xcalloc(strlen(target) + strlen(all) + 2, 1), *end = text;
	struct word word;

	for (bool had_all = false; list_next(&target, false, &word);) {
		bool is_all = text_equal(word.text, "all");

		if (!is_all || !had_all)
			end = stpcpy(end > text ? stpcpy(end, " ") : end, is_all ? all : word.text);
		had_all |= is_all;
	}
	return text;
}

static int take_pixels(const struct board *board, struct playback *playback,
                       const struct pixel_bytes *pixels, struct problem *problem)
{
	size_t limit = MAX(USUAL_MAX_PIXEL_BYTES, 3 * board->led_count),
	       count = playback->leds.count;

	if (pixels->size > limit)
		return problem_set(problem, -E2BIG, "%zu bytes of pixels are past the limit of %zu",
		                   pixels->size, limit);
	if (pixels->size != 3 * count)
		return problem_set(problem, -EINVAL,
		                   "there are %zu bytes of pixels; the target's %zu LEDs take %zu",
		                   pixels->size, count, 3 * count);
	for (size_t i = 0; i < count; i++)
		playback->drawn[i] = color_from_bytes(pixels->rgb + 3 * i);
	return 0;
}

static int check_chips(const struct surroundings *surroundings, const struct playback *playback,
                       struct problem *problem)
{
	int r = offload_check_demands(surroundings->board, playback, problem);

	if (r < 0 || playback->config.effect.offload != OFFLOAD_REQUIRE ||
	    !offload_is_wanted(playback) || conflicts_check(surroundings, playback, problem) >= 0)
		return r;
	return problem_set(problem, -EOPNOTSUPP, "the chip cannot run this effect: %s",
	                   problem->text);
}

int call_check(const struct surroundings *surroundings, size_t chip, const struct request *request,
               enum effect_use use, const struct pixel_bytes *pixels, struct checked_call *call,
               struct problem *problem)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	const struct board *board = surroundings->board;
	int r = target_resolve(board, chip, request->target, &leds, problem);

	if (r >= 0)
		r = playback_new(board, request, use, &leds, &call->playback, problem);
	if (r < 0)
		return r;
	call->target = spell_target(board, chip, request->target);
	return pixels ? take_pixels(board, call->playback, pixels, problem)
	              : check_chips(surroundings, call->playback, problem);
}

void checked_call_clear(struct checked_call *call)
{
	free(call->target);
	playback_free(call->playback);
}
