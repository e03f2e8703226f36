#include "clients/isledctl/target.h"

#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/output.h"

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

static void add_led(json_object *leds, json_object *led)
{
	JSON_FOR_EACH(present, leds)
		if (present == led)
			return;
	if (led)
		json_object_array_add(leds, json_object_get(led));
}

static bool add_named(json_object *leds, json_object *board, const char *name)
{
	json_object *all = json_field(board, "leds"), *led = json_find(all, name);
	json_object *group = json_find(json_field(board, "zones"), name)
	                             ?: json_find(json_field(board, "chips"), name);

	add_led(leds, led);
	JSON_FOR_EACH(member, json_field(group, "leds"))
		add_led(leds, json_find(all, json_object_get_string(member)));
	return led || group;
}

static void add_range(json_object *leds, json_object *board, char *range)
{
	char *dash = strrchr(range, '-');
	unsigned first, last;
	int stem;

	if (!dash || !parse_number(dash + 1, MAX_NUMBER, &last))
		return;
	*dash = '\0';
	if (!split_name(range, &stem, &first))
		return;
	for (unsigned number = first;; number += first < last ? 1 : -1) {
		CLEANUP(free) char *name = xasprintf("%.*s%u", stem, range, number);

		(void)add_named(leds, board, name);
		if (number == last)
			break;
	}
}

json_object *target_expand(json_object *board, const char *target)
{
	CLEANUP(free) char *copy = xstrdup(target);
	json_object *leds = json_object_new_array();

	for (char *rest = copy; rest;) {
		char *word = strsep(&rest, " \t,");

		if (text_equal(word, "all")) {
			JSON_FOR_EACH(led, json_field(board, "leds"))
				add_led(leds, led);
		} else if (!add_named(leds, board, word)) {
			add_range(leds, board, word);
		}
	}
	return leds;
}
