#include "lib/board/target.h"

#include <errno.h>
#include <string.h>

struct target target_begin(const struct board *board, size_t chip)
{
	return (struct target){ .board = board,
		                .chip = chip,
		                .suggest = true,
		                .included = NEW(bool, board->led_count) };
}

void target_clear(struct target *target)
{
	led_list_clear(&target->leds);
	free(TAKE(target->included));
}

struct word target_stem(const char *word)
{
	struct range range;
	const char *name = range_parse(word, &range) ? range.prefix.text : word;
	const char *dot = strrchr(name, '.');
	struct word stem;

	text_format(stem.text, sizeof(stem.text), "%.*s",
	            (int)(dot ? (size_t)(dot - name) : strlen(word)), word);
	return stem;
}

static int add_led(struct target *target, size_t index, struct problem *problem)
{
	const struct board *board = target->board;
	const struct led *led = &board->leds[index];

	if (target->chip != NO_CHIP && led->chip != target->chip)
		return problem_set(
			problem, -ENXIO,
			"LED '%s' is on chip '%s', not '%s'; the Manager at /org/isled reaches every chip",
			led->name, board->chips[led->chip].name, board->chips[target->chip].name);
	if (++target->named > TARGET_MAX_LEDS)
		return problem_set(
			problem, -E2BIG,
			"the target names more than the limit of %d LEDs; leave out the repeats",
			TARGET_MAX_LEDS);
	if (!target->included[index])
		*APPEND(target->leds.items, target->leds.count) = (uint32_t)index;
	target->included[index] = true;
	return 0;
}

/* Adds `count` consecutive LEDs of `list`, or of the board if `list` is NULL. */
static int add_leds(struct target *target, const struct led_list *list, size_t first, size_t count,
                    struct problem *problem)
{
	int r = 0;

	for (size_t i = first; i < first + count && r >= 0; i++)
		r = add_led(target, list ? list->items[i] : i, problem);
	return r;
}

static int add_named(struct target *target, const struct name *name, struct problem *problem)
{
	const struct board *board = target->board;

	if (name->kind == TARGET_LED)
		return add_led(target, name->index, problem);
	if (name->kind == TARGET_CHIP)
		return add_leds(target, NULL, board->chips[name->index].first_led,
		                board->chips[name->index].led_count, problem);

	const struct led_list *leds = &board->zones[name->index].leds;

	return add_leds(target, leds, 0, leds->count, problem);
}

static const struct name *find_numbered(const struct board *board, const struct range *range,
                                        unsigned number)
{
	char name[sizeof(struct word) + 16];

	text_format(name, sizeof(name), "%s%u", range->prefix.text, number);

	const struct name *found = names_find(&board->targets, name);

	return found && found->kind == TARGET_LED ? found : NULL;
}

/*
 * After a zone's name and a dot, the numbers are places in the zone. Otherwise they complete LED
 * names, and on a chip the range skips numbers that its layout leaves out. Returns 1 if the word is
 * a range, 0 if it is not, or a negative errno.
 */
static int add_range(struct target *target, const char *word, struct problem *problem)
{
	const struct board *board = target->board;
	struct range range;

	if (!range_parse(word, &range) || !range.prefix.text[0])
		return 0;

	size_t length = strlen(range.prefix.text);
	bool dotted = length > 0 && range.prefix.text[length - 1] == '.';
	const struct name *owner =
		dotted ? names_find(&board->targets, target_stem(word).text) : NULL;
	const struct led_list *zone =
		owner && owner->kind == TARGET_ZONE ? &board->zones[owner->index].leds : NULL;
	unsigned highest = MAX(range.first, range.last), lowest = MIN(range.first, range.last);
	bool gaps = owner && owner->kind == TARGET_CHIP;

	if (!target->lenient && zone && (lowest < 1 || highest > zone->count))
		return problem_set(problem, -ENXIO,
		                   "'%s' is outside zone '%s', which has LEDs 1 to %zu", word,
		                   owner->text, zone->count);
	if (!target->lenient && gaps &&
	    (lowest < 1 || highest > board->chips[owner->index].last_number))
		return problem_set(problem, -ENXIO,
		                   "'%s' is outside chip '%s', whose layout makes %u LEDs", word,
		                   owner->text, board->chips[owner->index].last_number);

	bool any = false;

	for (unsigned step = 0; step <= highest - lowest; step++) {
		unsigned number =
			range.first <= range.last ? range.first + step : range.first - step;
		const struct name *led = zone ? NULL : find_numbered(board, &range, number);
		bool absent = zone   ? number - 1 >= zone->count
		              : gaps ? number - 1 >= board->chips[owner->index].last_number
		                     : !led;

		if (absent && (!target->lenient || ++target->named > TARGET_MAX_LEDS))
			return 0;
		target->incomplete |= absent;
		if (!absent && (zone || led)) {
			int r = add_led(target, zone ? zone->items[number - 1] : led->index,
			                problem);

			if (r < 0)
				return r;
			any = true;
		}
	}
	if (!any)
		return problem_set(
			problem, -ENXIO,
			"'%s' is left out, since an [led] or a GPIO pin has its channel; use that name",
			word);
	return 1;
}

int target_add(struct target *target, const char *word, struct problem *problem)
{
	const struct board *board = target->board;
	const struct name *name = names_find(&board->targets, word);
	struct suggestion suggestion = { .word = word };

	if (text_equal(word, "all")) {
		if (target->chip == NO_CHIP)
			return add_leds(target, NULL, 0, board->led_count, problem);
		name = &(struct name){ .kind = TARGET_CHIP, .index = target->chip };
		return add_named(target, name, problem);
	}
	if (name)
		return add_named(target, name, problem);

	int r = add_range(target, word, problem);

	if (r != 0)
		return MIN(r, 0);
	if (target->suggest)
		names_suggest(&board->targets, &suggestion);
	describe_unknown(problem, "target", &suggestion,
	                 "the name of an LED, a zone or a chip would do, or a range, or all");
	return -ENXIO;
}

int target_resolve(const struct board *board, size_t chip, const char *text, struct led_list *ret,
                   struct problem *problem)
{
	CLEAR_WITH(target_clear) struct target target = target_begin(board, chip);
	struct word word;

	if (strlen(text) > TARGET_MAX_BYTES)
		return problem_set(
			problem, -E2BIG,
			"the target is longer than the limit of %d KiB; use ranges or a zone",
			TARGET_MAX_BYTES >> 10);
	if (!*list_skip_separators(text))
		return problem_set(problem, -ENXIO,
		                   "the target is empty; name an LED, a zone, a chip, or all");
	while (list_next(&text, false, &word)) {
		int r = target_add(&target, word.text, problem);

		if (r < 0)
			return r;
	}
	*ret = target.leds;
	target.leds = (struct led_list){ 0 };
	return 0;
}

bool target_resolve_present(const struct board *board, const char *text, struct led_list *ret)
{
	CLEAR_WITH(target_clear) struct target target = target_begin(board, NO_CHIP);
	struct problem unused;
	struct word word;
	bool whole = true;

	target.suggest = false;
	target.lenient = true;
	while (list_next(&text, false, &word))
		whole &= target_add(&target, word.text, &unused) >= 0;
	*ret = target.leds;
	target.leds = (struct led_list){ 0 };
	return whole && !target.incomplete;
}

static enum naming word_naming(const struct board *board, const char *word)
{
	const struct name *name = names_find(&board->targets, word);
	const struct name *owner = name ?: names_find(&board->targets, target_stem(word).text);

	if (text_equal(word, "all"))
		return NAMES_ALL;
	if (owner && owner->kind == TARGET_ZONE)
		return NAMES_ZONES;
	return name && name->kind == TARGET_CHIP ? NAMES_CHIPS : NAMES_LEDS;
}

enum naming target_naming(const struct board *board, const char *text)
{
	enum naming widest = NAMES_LEDS;
	struct word word;

	while (list_next(&text, false, &word))
		widest = MAX(widest, word_naming(board, word.text));
	return widest;
}

void led_list_print(const struct board *board, const struct led_list *list, FILE *out)
{
	for (size_t i = 0; i < list->count; i++)
		(void)fprintf(out, " %s", board->leds[list->items[i]].name);
	(void)fputc('\n', out);
}
