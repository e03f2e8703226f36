/* [chip]: the checks between chips, the notes and the printing. chip-keys.c reads each section. */
#include <string.h>

#include "lib/board/builder.h"
#include "lib/board/sections/chip-keys.h"
#include "lib/board/sections/layout.h"
#include "lib/board/sections/led.h"
#include "lib/board/sections/named-board.h"

static bool is_same_gpio(const struct gpio_spec *a, const struct gpio_spec *b)
{
	return gpio_spec_is_set(a) && strcmp(a->chip, b->chip) == 0 && a->offset == b->offset &&
	       strcmp(a->line, b->line) == 0;
}

/* Refuses an address or a GPIO that is used twice. `other` is `chip` or an earlier one. */
static void check_sharing(const struct chip_check *check, const struct board_chip *chip,
                          const struct board_chip *other)
{
	static const char *const keys[] = { "sdb-gpio", "intb-gpio", "mark-gpio" };
	const struct gpio_spec *ours[] = { &chip->sdb_gpio, &chip->intb_gpio, &chip->mark_gpio };
	const struct gpio_spec *theirs[] = { &other->sdb_gpio, &other->intb_gpio,
		                             &other->mark_gpio };

	if (other != chip && chip->bus[0] && chip->settings.address != 0 &&
	    strcmp(chip->bus, other->bus) == 0 && chip->settings.address == other->settings.address)
		CHIP_ERROR(
			check, chip_has_key(check, "board") ? "board" : "address",
			"address 0x%02x on %s is used twice, here and by chip '%s'; each needs its own",
			chip->settings.address, chip->bus, other->name);
	if (other != chip && chip->model && chip->model == other->model &&
	    chip->model->keys->check_sharing)
		chip->model->keys->check_sharing(check, &other->settings, other->name);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		for (size_t j = 0; j < (other == chip ? i : ARRAY_SIZE(keys)); j++)
			if (i + j > 0 && is_same_gpio(ours[i], theirs[j]))
				CHIP_ERROR(
					check, keys[i],
					"%s: this line is the %s of chip '%s'; only SDB may be shared",
					keys[i], keys[j], other->name);
}

static void check_cascade(struct builder *builder, const struct chip_check *checks, size_t index)
{
	const struct chip_check *check = &checks[index];
	const char *name = check->wiring.cascade_from;
	const struct name *found = builder_refer(
		builder, "chip", name, props_origin(check->keys, "cascade-from", check->origin));

	if (!found)
		return;

	const struct chip_check *master = &checks[found->index];
	const char *obstacle = check->wiring.why_not_cascade ?: master->wiring.why_not_cascade;

	if (master->wiring.cascade_from)
		CHIP_ERROR(check, "cascade-from",
		           "cascade-from: '%s' is a slave itself; name a master", name);
	else if (master->model && master->model->driver != check->model->driver)
		CHIP_ERROR(
			check, "cascade-from",
			"cascade-from: the %s cannot take its clock from the %s; name a chip of its own family",
			check->model->name, master->model->name);
	else if (obstacle)
		CHIP_ERROR(check, "cascade-from", "%s", obstacle);
	builder->board->chips[index].cascade_from = found->index;
	check->settings->slave = true;
}

static void build(struct builder *builder, struct section_list *list)
{
	CLEANUP(free) struct chip_check *checks = NEW(struct chip_check, list->count);
	struct board_chip *chips = NEW(struct board_chip, list->count);

	builder->board->chips = chips;
	builder->board->chip_count = list->count;
	for (size_t i = 0; i < list->count; i++) {
		struct section *section = &list->items[i];
		struct name name = { section->name, TARGET_CHIP, i };

		builder_add_target(builder, name, section->origin);
		text_format(chips[i].name, sizeof(chips[i].name), "%s", section->name);
		chips[i].cascade_from = NO_CHIP;
		checks[i] = (struct chip_check){ .keys = &section->keys,
			                         .origin = section->origin,
			                         .report = builder->report };
		if (named_board_fill_in(builder, &section->keys))
			chip_read(&chips[i], &checks[i]);
		named_board_check_current(builder, section, &chips[i]);
		if (!chips[i].model)
			(void)names_add(&builder->broken_chips, name);
		for (size_t other = 0; other <= i; other++)
			check_sharing(&checks[i], &chips[i], &chips[other]);
	}
	for (size_t i = 0; i < list->count; i++)
		if (checks[i].wiring.cascade_from)
			check_cascade(builder, checks, i);
}

/* Any text may be an adapter's name, so a misspelt bus would only leave the chip offline. */
static void note_odd_bus(const struct board_chip *chip, struct origin origin, struct report *report)
{
	/* The kernel names its adapters in ASCII, so this is likely "sim" in full-width letters. */
	bool is_wide = (unsigned char)chip->bus[0] >= 0x80;
	struct range range;

	if (chip->on_sim_bus)
		return;
	if (is_wide || text_after(chip->bus, "sim") ||
	    choice_find("virtual|mock|fake|dummy|none", chip->bus) >= 0)
		report_note(
			report, origin,
			"bus: '%s' is taken for an adapter's name; for a simulated bus, write 'sim' or 'sim:NAME'",
			chip->bus);
	else if (range_parse(chip->bus, &range) &&
	         choice_find("i2c|i2c |i2c_|i2c:|bus|bus |dev/i2c-|/dev/i2c|/dev/i2c_|0x",
	                     range.prefix.text) >= 0)
		report_note(report, origin,
		            "bus: '%s' is taken for %s; did you mean '/dev/i2c-%u'?", chip->bus,
		            chip->bus[0] == '/' ? "a path" : "an adapter's name", range.last);
}

static void note_chip(struct builder *builder, const struct section *section,
                      const struct board_chip *chip)
{
	const struct prop *balance = props_find(&section->keys, "white-balance");
	bool has_rgb = false;

	for (size_t i = 0; i < chip->led_count; i++)
		has_rgb |= !led_colors_are_mono(&builder->board->leds[chip->first_led + i].colors);
	note_odd_bus(chip, section_key_origin(section, "bus"), builder->report);
	if (balance && !has_rgb)
		report_note(
			builder->report, balance->origin,
			"white-balance does nothing, since this chip has no RGB LED; is 'layout = rgb' missing?");
}

static void add_notes(struct builder *builder, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		note_chip(builder, &list->items[i], &builder->board->chips[i]);
}

/* Prints the keys of a table, except those that have a line of their own. */
static void print_keys(FILE *out, const struct key *table, const struct props *keys)
{
	static const char printed_apart[] =
		"model|bus|address|resistor|max-current|current-budget|gamma|map|origin|cascade-from|gpio-inputs|gpio-outputs";

	for (const struct key *key = table; key->name; key++)
		if (key->type != &key_gpio && choice_find(printed_apart, key->name) < 0)
			section_print_key(keys, key, out);
}

static void print_gpio(FILE *out, const char *key, const struct gpio_spec *spec)
{
	if (spec->chip[0])
		(void)fprintf(out, "  %s %s:%u\n", key, spec->chip, spec->offset);
	else if (spec->line[0])
		(void)fprintf(out, "  %s %s\n", key, spec->line);
}

static void print_pins(FILE *out, const char *key, uint8_t pins, uint8_t high)
{
	if (!pins)
		return;
	(void)fprintf(out, "  %s", key);
	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
		if (pins >> pin & 1)
			(void)fprintf(out, " %u%s", CHIP_FIRST_PIN + pin,
			              high >> pin & 1 ? ":high" : "");
	(void)fputc('\n', out);
}

static void print_currents(FILE *out, const struct board_chip *chip)
{
	struct chip_current_range range = chip->model->driver->current_range(&chip->settings);
	CLEANUP(free) void *current = xcalloc(1, chip_current_size(chip->model));
	CLEANUP(free)
	struct channel_gain *gains = NEW(struct channel_gain, chip->settings.channels);
	double total = 0;

	chip->model->driver->dim(&chip->settings, 1, current, gains);
	for (unsigned channel = 0; channel < chip->settings.channels; channel++)
		total += (double)gains[channel].codes * gains[channel].microamps;
	(void)fputs("  peak ", out);
	if (range.fixed_peak > 0)
		(void)fprintf(out, "%s (fixed), average ",
		              value_format(range.fixed_peak, UNIT_CURRENT).text);
	(void)fprintf(out, "%s a channel (max-current %s, resistor %s); all white draws %s",
	              value_format(range.allowed, UNIT_CURRENT).text,
	              value_format(chip->settings.max_current, UNIT_CURRENT).text,
	              value_format(chip->settings.resistor, UNIT_OHMS).text,
	              value_format(total, UNIT_CURRENT).text);
	if (chip->settings.current_budget > 0)
		(void)fprintf(out, ", budget %s",
		              value_format(chip->settings.current_budget, UNIT_CURRENT).text);
	(void)fputc('\n', out);
}

static void print_chip(FILE *out, const struct board *board, const struct board_chip *chip,
                       const struct props *keys)
{
	if (chip_model_has_bus(chip->model)) {
		(void)fprintf(out, "chip %s: %s at 0x%02x on %s\n", chip->name, chip->model->name,
		              chip->settings.address, chip->bus);
		print_currents(out, chip);
	} else {
		(void)fprintf(out, "chip %s: %s\n", chip->name, chip->model->name);
	}
	(void)fprintf(out, "  gamma %s\n", value_format(chip->gamma, UNIT_NUMBER).text);
	print_keys(out, layout_keys, keys);
	print_keys(out, chip_common_keys, keys);
	if (chip_model_has_bus(chip->model))
		print_keys(out, chip_bus_keys, keys);
	for (const struct key *const *table = chip->model->keys->tables; *table; table++)
		print_keys(out, *table, keys);
	print_gpio(out, "sdb-gpio", &chip->sdb_gpio);
	print_gpio(out, "intb-gpio", &chip->intb_gpio);
	print_gpio(out, "mark-gpio", &chip->mark_gpio);
	print_pins(out, "gpio-inputs", chip->settings.input_pins, 0);
	print_pins(out, "gpio-outputs", chip->settings.output_pins, chip->default_pin_levels);
	if (chip->cascade_from != NO_CHIP)
		(void)fprintf(out, "  cascade-from %s\n", board->chips[chip->cascade_from].name);
	for (size_t i = 0; i < chip->led_count; i++)
		led_print(chip, &board->leds[chip->first_led + i], out);
}

static void print(struct board_printer *printer, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		print_chip(printer->out, printer->board, &printer->board->chips[i],
		           &list->items[i].keys);
}

const struct section_type chip_section = {
	.word = "chip",
	.limit = CONFIG_MAX_CHIPS,
	.keys = chip_common_keys,
	.more_keys = chip_more_keys,
	.build = build,
	.add_notes = add_notes,
	.print = print,
};
