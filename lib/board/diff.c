#include "lib/board/diff.h"

#include <string.h>

static bool is_same_kind(const struct board_chip *a, const struct board_chip *b)
{
	return a->model == b->model && a->settings.channels == b->settings.channels;
}

static size_t find_same_name(const struct board *before, const struct board_chip *chip)
{
	for (size_t i = 0; i < before->chip_count; i++)
		if (strcmp(before->chips[i].name, chip->name) == 0 &&
		    is_same_kind(&before->chips[i], chip))
			return i;
	return NO_CHIP;
}

static bool is_taken(const struct board_diff *diff, size_t before)
{
	for (size_t i = 0; i < diff->after->chip_count; i++)
		if (diff->chips[i].same_hardware == before)
			return true;
	return false;
}

static void match_hardware(struct board_diff *diff, bool same_spelling,
                           same_hardware_fn is_same_hardware, void *userdata)
{
	for (size_t i = 0; i < diff->after->chip_count; i++) {
		const struct board_chip *chip = &diff->after->chips[i];
		size_t *match = &diff->chips[i].same_hardware;

		for (size_t old = 0; *match == NO_CHIP && old < diff->before->chip_count; old++) {
			const struct board_chip *before = &diff->before->chips[old];

			if (is_same_kind(before, chip) &&
			    (strcmp(before->bus, chip->bus) == 0) == same_spelling &&
			    !is_taken(diff, old) && is_same_hardware(userdata, old, chip))
				*match = old;
		}
	}
}

struct board_diff board_diff_make(const struct board *before, const struct board *after,
                                  same_hardware_fn is_same_hardware, void *userdata)
{
	static const struct board no_board;
	struct board_diff diff = { before ?: &no_board, after,
		                   NEW(struct chip_diff, after->chip_count) };

	for (size_t i = 0; i < after->chip_count; i++)
		diff.chips[i] = (struct chip_diff){ find_same_name(diff.before, &after->chips[i]),
			                            NO_CHIP };
	/* Two sections can name one part by two spellings of its bus. Each then keeps its own. */
	match_hardware(&diff, true, is_same_hardware, userdata);
	match_hardware(&diff, false, is_same_hardware, userdata);
	return diff;
}

void board_diff_clear(struct board_diff *diff)
{
	free(diff->chips);
}
