#include "clients/isledctl/target.h"

#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/output.h"
#include "lib/board/target.h"

#define MAX_NUMBER 99999

/* Whether the name is STEM.NUMBER. `stem` is then the length up to and with the dot. */
static bool split_name(const char *name, int *stem, unsigned *number)
{
	const char *dot = strrchr(name, '.');

	if (!dot || dot[1] == '0' || !parse_number(dot + 1, MAX_NUMBER, number))
		return false;
	*stem = (int)(dot + 1 - name);
	return true;
}

/* How many names after the one at `first` continue its numbers by `step`. */
static int run_length(json_object *names, size_t first, int step)
{
	const char *name = json_object_get_string(json_at(names, first)), *next;
	unsigned start, number;
	int stem, next_stem, length = 0;

	if (!split_name(name, &stem, &start))
		return 0;
	while ((next = json_object_get_string(json_at(names, first + length + 1))) &&
	       split_name(next, &next_stem, &number) && next_stem == stem &&
	       strncmp(name, next, stem) == 0 && number == start + step * (length + 1))
		length++;
	return length;
}

char *target_abbreviate(json_object *names)
{
	CLEAR_WITH(words_clear) struct words words = { 0 };

	for (size_t i = 0; json_at(names, i); i++) {
		const char *first = json_object_get_string(json_at(names, i));
		int length = run_length(names, i, 1) ?: run_length(names, i, -1);

		i += length;
		if (length > 0)
			words_add(&words, "%s-%s", first,
			          strrchr(json_object_get_string(json_at(names, i)), '.') + 1);
		else
			words_add(&words, "%s", first);
	}
	return xstrdup(words.text ?: "");
}

/* As much of a board as the daemon's own parser of targets looks at. */
static struct board *outline_board(json_object *snapshot)
{
	json_object *leds = json_field(snapshot, "leds"), *chips = json_field(snapshot, "chips");
	struct board *board = NEW(struct board, 1);

	JSON_FOR_EACH(led, leds) {
		(void)names_add(&board->targets, (struct name){ json_text(led, "name"), TARGET_LED,
		                                                board->led_count });
		(void)APPEND(board->leds, board->led_count);
	}
	JSON_FOR_EACH(chip, chips) {
		(void)names_add(&board->targets, (struct name){ json_text(chip, "name"),
		                                                TARGET_CHIP, board->chip_count });
		APPEND(board->chips, board->chip_count)->last_number =
			MAX((unsigned)json_integer(chip, "channels"), LAYOUT_MAX_PLACES);
	}
	JSON_FOR_EACH(zone, json_field(snapshot, "zones")) {
		(void)names_add(&board->targets, (struct name){ json_text(zone, "name"),
		                                                TARGET_ZONE, board->zone_count });
		(void)APPEND(board->zones, board->zone_count);
	}
	JSON_FOR_EACH(led, leds) {
		size_t chip = board_find_chip(board, json_text(led, "chip"));

		if (chip != NO_CHIP && board->chips[chip].led_count++ == 0)
			board->chips[chip].first_led = led_index;
	}
	JSON_FOR_EACH(zone, json_field(snapshot, "zones")) {
		struct led_list *list = &board->zones[zone_index].leds;

		JSON_FOR_EACH(member, json_field(zone, "leds")) {
			const struct name *name =
				names_find(&board->targets, json_object_get_string(member));

			if (name && name->kind == TARGET_LED)
				*APPEND(list->items, list->count) = (uint32_t)name->index;
		}
	}
	return board;
}

int target_expand(json_object *snapshot, const char *target, json_object **leds)
{
	CLEANUP(board_free) struct board *board = outline_board(snapshot);
	CLEAR_WITH(led_list_clear) struct led_list list = { 0 };
	struct problem problem;
	int r = target_resolve(board, NO_CHIP, target, &list, &problem);

	if (r < 0)
		return output_fail(r, "%s", problem.text);
	*leds = json_object_new_array();
	for (size_t i = 0; i < list.count; i++)
		json_object_array_add(*leds, json_object_get(json_at(json_field(snapshot, "leds"),
		                                                     list.items[i])));
	return 0;
}
