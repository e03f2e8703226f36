#include "lib/engine/offload/standby-cue.h"

#include "lib/engine/offload/compile.h"

int standby_cue_part(const struct board *board, const struct placed_effect *cue,
                     const struct playback *whole, size_t chip, struct playback **ret,
                     struct problem *problem)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	CLEANUP(playback_free) struct playback *part = NULL;
	struct request request = { cue->target, cue->effect, cue->keys };

	for (size_t i = 0; i < whole->leds.count; i++)
		if (board->leds[whole->leds.items[i]].chip == chip)
			*APPEND(leds.items, leds.count) = whole->leds.items[i];

	int r = playback_new(board, &request, USE_LAYER, &leds, &part, problem);

	if (r >= 0)
		r = offload_check_alone(board, part, problem);
	if (r >= 0)
		*ret = TAKE(part);
	return r;
}

struct playback_list standby_cue_playbacks(const struct board *board,
                                           const struct placed_effect *cue)
{
	CLEANUP(playback_free) struct playback *whole = NULL;
	struct playback_list list = { 0 };
	struct problem unused;

	if (!cue || playback_from_board(board, cue, USE_LAYER, &whole, &unused) < 0)
		return list;
	if (!offload_is_wanted(whole) || offload_check_alone(board, whole, &unused) >= 0) {
		*APPEND(list.items, list.count) = TAKE(whole);
		return list;
	}
	/* Each chip gets its own playback, since clocks that drift are better than no light. */
	for (size_t i = 0; i < whole->chip_count; i++) {
		struct playback *part;

		if (standby_cue_part(board, cue, whole, whole->chips[i], &part, &unused) >= 0)
			*APPEND(list.items, list.count) = part;
	}
	return list;
}
