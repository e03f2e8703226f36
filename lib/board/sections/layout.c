#include "lib/board/sections/layout.h"

#include <errno.h>
#include <math.h>

#include "lib/board/sections/wiring.h"
#include "protocol/chips/keys.h"

struct layout_settings {
	struct led_colors order; /* has no channel for `none` */
	const char *map;
	unsigned columns; /* 0 unless the LEDs form a grid */
	bool serpentine, ring, mirror;
	unsigned quarter_turns;
	struct position origin;
};

static int parse_layout(const struct key *key, const char *text, void *field,
                        struct problem *problem)
{
	if (text_equal(text, "none"))
		*(struct led_colors *)field = (struct led_colors){ 0 };
	else if (!led_colors_parse(text, field))
		return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(text),
		                   key->type->description);
	return 0;
}

static const struct key_type key_layout = {
	.parse = parse_layout,
	.description = "mono, none or an order of r, g, b and w",
	.print = key_print_lower,
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct layout_settings, member)
const struct key layout_keys[] = {
	{ "layout",     &key_layout,   FIELD(order),         "mono" },
	{ "map",        &key_names,    FIELD(map) },
	{ "columns",    &key_count,    FIELD(columns),       RANGE(UNIT_COUNT, "1", "1000"), .rival = "ring" },
	{ "serpentine", &key_boolean,  FIELD(serpentine),    "no", .rival = "ring" },
	{ "ring",       &key_boolean,  FIELD(ring),          "no", .rival = "columns" },
	{ "rotate",     &key_word,     FIELD(quarter_turns), "0", .choices = "0|90|180|270" },
	{ "mirror",     &key_boolean,  FIELD(mirror),        "no" },
	{ "origin",     &key_position, FIELD(origin),        "0 0" },
	{ 0 },
};
/* clang-format on */

/* Channels that are being joined into LEDs. */
struct joiner {
	struct layout_leds *leds;
	unsigned channels[LED_MAX_CHANNELS];
	unsigned waiting; /* channels that are no whole LED yet */
};

static void join_channel(struct joiner *joiner, unsigned channel)
{
	struct layout_leds *leds = joiner->leds;

	joiner->channels[joiner->waiting++] = channel;
	if (joiner->waiting < leds->order.count)
		return;
	led_wire(APPEND(leds->items, leds->count), &leds->order, joiner->channels);
	joiner->waiting = 0;
}

/* `listed` is by channel. */
static int join_map_item(struct joiner *joiner, const struct board_chip *chip, const char *item,
                         bool *listed, struct problem *problem)
{
	unsigned channel;

	if (joiner->leds->count == LAYOUT_MAX_PLACES)
		return problem_set(problem, -E2BIG, "it is past the limit of %d LEDs and gaps",
		                   LAYOUT_MAX_PLACES);
	if (text_equal(item, "none")) {
		if (joiner->waiting > 0)
			return problem_set(problem, -EINVAL,
			                   "'none' stands for a whole LED, and is inside LED %zu",
			                   joiner->leds->count + 1);
		(void)APPEND(joiner->leds->items, joiner->leds->count);
		return 0;
	}

	int r = channel_parse(chip, item, &channel, problem);

	if (r < 0)
		return r;
	if (listed[channel - 1])
		return problem_set(problem, -EINVAL, "channel %s is listed twice", item);
	listed[channel - 1] = true;
	join_channel(joiner, channel);
	return 0;
}

/* Makes the LEDs in the order in which they are wired. */
static int list_wired(const struct board_chip *chip, const char *map, struct layout_leds *leds,
                      struct problem *problem)
{
	CLEANUP(free) bool *listed = NEW(bool, chip->settings.channels);
	struct joiner joiner = { .leds = leds };
	struct word word, item;
	int r = 0;

	if (!map) {
		for (unsigned channel = 1; channel <= chip->usable_channels; channel++)
			join_channel(&joiner, channel);
		return 0;
	}
	while (r >= 0 && list_next(&map, false, &word))
		for (unsigned i = 0; r >= 0 && range_item(word.text, i, &item); i++)
			r = join_map_item(&joiner, chip, item.text, listed, problem);
	if (r >= 0 && joiner.waiting > 0)
		return problem_set(
			problem, -EINVAL,
			"the layout takes %u channels for each LED, and LED %zu has only %u",
			leds->order.count, leds->count + 1, joiner.waiting);
	return r;
}

static void place_in_grid(const struct layout_settings *layout, struct layout_leds *leds)
{
	size_t columns = layout->columns ?: leds->count;

	for (size_t i = 0; i < leds->count; i++) {
		size_t width = columns, height = (leds->count + columns - 1) / columns;
		size_t x = i % columns, y = i / columns;

		if (layout->serpentine && y % 2 == 1)
			x = width - 1 - x;
		for (unsigned turn = 0; turn < layout->quarter_turns; turn++) {
			size_t old_x = x, old_width = width;

			x = height - 1 - y;
			y = old_x;
			width = height;
			height = old_width;
		}
		if (layout->mirror)
			x = width - 1 - x;
		leds->items[i].position =
			(struct position){ layout->columns > 0, (float)x, (float)y };
	}
}

static int by_row_and_column(const void *a, const void *b)
{
	const struct position *first = &((const struct led *)a)->position;
	const struct position *second = &((const struct led *)b)->position;

	return (int)(first->y - second->y) ?: (int)(first->x - second->x);
}

static float round_position(double coordinate)
{
	return (float)lround(coordinate * 100) / 100;
}

/* Neighbours are one unit apart, as in a grid. The ring starts at the top, and runs clockwise. */
static void arrange_ring(const struct layout_settings *layout, struct layout_leds *leds)
{
	CLEANUP(free) struct led *wired = xmemdup(leds->items, leds->count * sizeof(*wired));
	size_t count = leds->count, shift = (count * layout->quarter_turns + 2) / 4;
	double radius = (double)count / (2 * M_PI);

	for (size_t i = 0; i < count; i++) {
		size_t turned = (i + shift) % count;
		size_t place = layout->mirror ? (count - turned) % count : turned;
		double angle = (double)place / radius;

		leds->items[place] = wired[i];
		leds->items[place].position =
			(struct position){ true, round_position(radius * sin(angle)),
			                   round_position(-radius * cos(angle)) };
	}
}

/* Gives the LEDs their positions, and puts them in the order of their numbers. */
static void arrange(const struct layout_settings *layout, struct layout_leds *leds)
{
	if (layout->ring) {
		arrange_ring(layout, leds);
	} else {
		place_in_grid(layout, leds);
		qsort(leds->items, leds->count, sizeof(*leds->items), by_row_and_column);
	}
	for (size_t i = 0; i < leds->count; i++) {
		struct position *position = &leds->items[i].position;

		*position = !position->is_set
		                    ? (struct position){ 0 }
		                    : (struct position){ true, position->x + layout->origin.x,
			                                 position->y + layout->origin.y };
	}
}

static void check_shape(const struct chip_check *check, const struct layout_settings *layout)
{
	if (layout->ring && layout->columns > 0)
		CHIP_ERROR(check, "ring", "ring: the LEDs form a ring or have columns; keep one");
	if (layout->serpentine && layout->columns == 0)
		CHIP_ERROR(check, "serpentine", "serpentine needs columns, the length of a row");
	if (layout->quarter_turns % 2 == 1 && layout->columns == 0 && !layout->ring)
		CHIP_ERROR(check, "rotate", "rotate: a quarter turn needs columns or ring");
	if (!layout->ring)
		chip_key_needs(check, "origin", "columns");
	for (const struct key *key = layout_keys + 1; key->name && layout->order.count == 0; key++)
		if (chip_has_key(check, key->name))
			CHIP_NOTE(check, key->name, "%s does nothing with layout = none",
			          key->name);
}

bool layout_read(const struct board *board, size_t chip, const struct section *section,
                 struct report *report, struct layout_leds *ret)
{
	const struct board_chip *owner = &board->chips[chip];
	struct props keys = section->keys;
	struct chip_check check = { .keys = &keys, .origin = section->origin, .report = report };
	struct layout_settings layout = { 0 };
	struct problem problem;

	*ret = (struct layout_leds){ 0 };
	if (!keys_apply(layout_keys, &keys, section->origin, &layout, report) || !owner->model)
		return false;
	check_shape(&check, &layout);
	ret->order = layout.order;
	if (layout.order.count > 0 && list_wired(owner, layout.map, ret, &problem) < 0) {
		CHIP_ERROR(&check, "map", "map: %s", problem.text);
		ret->count = 0;
		return false;
	}
	if (!layout.map && owner->usable_channels > 0 &&
	    owner->usable_channels < layout.order.count)
		CHIP_NOTE(&check, "layout",
		          "layout makes no LED: it takes %u channels, and the chip has %u",
		          layout.order.count, owner->usable_channels);
	if (layout.map && layout.columns > 0 && ret->count % layout.columns > 0)
		CHIP_NOTE(&check, "map", "map: its last row has only %zu of %u LEDs",
		          ret->count % layout.columns, layout.columns);
	if (ret->count > 0)
		arrange(&layout, ret);
	for (size_t i = 0; i < ret->count; i++) {
		struct led *led = &ret->items[i];

		led->chip = chip;
		text_format(led->name, sizeof(led->name), "%s.%zu", owner->name, i + 1);
	}
	return true;
}
