/* [chip] sections, held to their datasheets and to each other. */
#include <math.h>
#include <string.h>

#include "lib/board/builder.h"

struct chip_check {
	const struct section *section;
	struct chip_section *parsed;
	struct report *report;
};

#define REFUSE(check, key, ...) \
	report_error((check)->report, section_key_origin((check)->section, key), __VA_ARGS__)
#define NOTE(check, key, ...) \
	report_note((check)->report, section_key_origin((check)->section, key), __VA_ARGS__)

static bool has(const struct chip_check *check, const char *key)
{
	return props_find(&check->section->keys, key);
}

static void check_model_keys(const struct chip_check *check)
{
	const struct chip_model *model = check->parsed->chip.model;

	for (const struct key *key = chip_keys; key->name; key++) {
		char models[128] = "";

		if (!(key->scope & ~model->features) || !has(check, key->name))
			continue;
		for (size_t i = 0; i < chip_model_count; i++)
			if (chip_models[i].features & key->scope)
				text_append(models, sizeof(models), "%s%s", models[0] ? ", " : "",
				            chip_models[i].name);
		REFUSE(check, key->name, "the %s has no '%s'; it is for the %s", model->name,
		       key->name, models);
	}
}

static bool model_has_address(const struct chip_model *model, unsigned address)
{
	return address >= model->first_address && address <= model->last_address;
}

static void check_address(const struct chip_check *check)
{
	const struct chip_model *model = check->parsed->chip.model;
	const char *text = props_get(&check->section->keys, "address");
	unsigned address = check->parsed->chip.settings.address;
	struct problem unused;
	struct chip_section scratch;

	if (!text || model_has_address(model, address) ||
	    key_parse(keys_find(chip_keys, "address"), text, &scratch, &unused) < 0)
		return;
	if (model_has_address(model, address >> 1))
		REFUSE(check, "address",
		       "address: %s is an 8-bit address; write the 7-bit one, 0x%02x", text,
		       address >> 1);
	else if (model_has_address(model, (unsigned)strtoul(text, NULL, 16)))
		REFUSE(check, "address", "address: %s is read as decimal; write 0x%s", text, text);
	else
		REFUSE(check, "address", "address: the %s cannot be at %s; it has 0x%02x to 0x%02x",
		       model->name, text, model->first_address, model->last_address);
}

static bool check_resistor(const struct chip_check *check)
{
	const struct chip_model *model = check->parsed->chip.model;
	double *resistor = &check->parsed->chip.settings.resistor;

	if (*resistor == 0)
		*resistor = model->default_resistor;
	if (*resistor >= model->min_resistor && *resistor <= model->max_resistor)
		return true;
	REFUSE(check, "resistor",
	       "resistor: %s is too %s; its datasheet asks for %s, and isled takes %s to %s",
	       value_format(*resistor, UNIT_OHMS).text,
	       *resistor < model->min_resistor ? "small, and the current could destroy the chip"
	                                       : "large for the chip",
	       value_format(model->default_resistor, UNIT_OHMS).text,
	       value_format(model->min_resistor, UNIT_OHMS).text,
	       value_format(fmin(model->max_resistor, 1e7), UNIT_OHMS).text);
	return false;
}

static void check_currents(const struct chip_check *check)
{
	struct board_chip *chip = &check->parsed->chip;
	struct chip_current_range range = chip->model->driver->current_range(&chip->settings);
	double total = chip->model->max_total;
	/* Within the budget, every LED must be able to show its first step of PWM. */
	double least_budget = ceil(range.allowed * chip->model->channels / 256 / 10) * 10;

	if (range.allowed == 0)
		REFUSE(check, "max-current",
		       "max-current: %s is below the chip's lowest setting, %s",
		       value_format(chip->settings.max_current, UNIT_CURRENT).text,
		       value_format(ceil(range.lowest / 10) * 10, UNIT_CURRENT).text);
	else if (chip->settings.max_current > range.highest && has(check, "max-current"))
		NOTE(check, "max-current",
		     "max-current is limited to %s, the most that the %s gives with this resistor",
		     value_format(range.highest, UNIT_CURRENT).text, chip->model->name);

	if (chip->settings.min_current > chip->settings.max_current)
		REFUSE(check, "min-current", "min-current: %s is above max-current, %s",
		       value_format(chip->settings.min_current, UNIT_CURRENT).text,
		       value_format(chip->settings.max_current, UNIT_CURRENT).text);
	else if (chip->settings.min_current > range.allowed && range.allowed > 0)
		NOTE(check, "min-current",
		     "min-current is limited to %s, the chip's highest setting within max-current",
		     value_format(range.allowed, UNIT_CURRENT).text);

	if (chip->settings.current_budget > 0 && chip->settings.current_budget < least_budget)
		REFUSE(check, "current-budget",
		       "current-budget: %s cannot light every LED; give %s or more, or lower max-current",
		       value_format(chip->settings.current_budget, UNIT_CURRENT).text,
		       value_format(least_budget, UNIT_CURRENT).text);
	if (total > 0 && chip->settings.current_budget > total) {
		NOTE(check, "current-budget",
		     "current-budget is limited to %s, the most that the chip's GND pin carries",
		     value_format(total, UNIT_CURRENT).text);
		chip->settings.current_budget = total;
	}
	if (total > 0 && chip->settings.current_budget == 0 &&
	    range.allowed * chip->model->channels > total)
		chip->settings.current_budget = total;
}

static void check_line_in(const struct chip_check *check)
{
	static const enum chip_agc modes[] = {
		[AGC_OFF] = CHIP_AGC_OFF,
		[AGC_FAST] = CHIP_AGC_FAST,
		[AGC_SLOW] = CHIP_AGC_SLOW,
		[AGC_ON] = CHIP_AGC_FAST,
	};
	struct chip_section *parsed = check->parsed;
	const struct chip_model *model = parsed->chip.model;

	if ((model->features & CHIP_HAS_FRAMES) &&
	    (parsed->agc == AGC_FAST || parsed->agc == AGC_SLOW))
		REFUSE(check, "line-in-agc",
		       "line-in-agc: the %s has one speed; it takes off or on", model->name);
	if (has(check, "line-in-gain") && !has(check, "line-in-agc"))
		parsed->agc = AGC_OFF;
	if (parsed->chip.settings.line_in_gain > 0 && parsed->agc != AGC_OFF)
		NOTE(check, "line-in-gain", "line-in-gain counts only with line-in-agc = off");
	parsed->chip.settings.line_in_agc = modes[parsed->agc];
}

static void check_pins(const struct chip_check *check)
{
	struct chip_section *parsed = check->parsed;
	struct board_chip *chip = &parsed->chip;
	unsigned both = parsed->inputs.pins & parsed->outputs.pins;

	if (both)
		REFUSE(check, "gpio-outputs",
		       "channel %d is in gpio-inputs too; a pin is one or the other",
		       CHIP_FIRST_PIN + __builtin_ctz(both));
	if (chip->mark_channel > chip->model->channels)
		REFUSE(check, "mark-channel", "mark-channel: the %s has channels 1 to %u",
		       chip->model->name, chip->model->channels);
	chip->settings.input_pins = parsed->inputs.pins;
	chip->settings.output_pins = parsed->outputs.pins;
	chip->default_pin_levels = parsed->outputs.high;
}

static void check_scan_lines(const struct chip_check *check)
{
	const struct board_chip *chip = &check->parsed->chip;

	if ((chip->model->features & CHIP_HAS_MATRIX) && chip->settings.scan_lines == 1)
		NOTE(check, "scan-lines",
		     "scan-lines = 1 stops the scan, and the chip may then not supply SW1; feed the LEDs from the supply, or use 2 if they hang on SW1");
}

static void check_companions(const struct chip_check *check)
{
	static const char *const needs[][2] = {
		{ "origin", "columns" },
		{ "intb-gpio", "gpio-inputs" },
		{ "mark-channel", "mark-gpio" },
		{ "spread-cycle", "spread-spectrum" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(needs); i++)
		if (has(check, needs[i][0]) && !has(check, needs[i][1]))
			NOTE(check, needs[i][0], "%s does nothing without %s", needs[i][0],
			     needs[i][1]);
}

static void read_chip(const struct chip_check *check)
{
	struct board_chip *chip = &check->parsed->chip;

	text_format(chip->name, sizeof(chip->name), "%s", check->section->name);
	chip->cascade_from = NO_CHIP;
	(void)keys_apply(chip_keys, &check->section->keys, check->section->origin, check->parsed,
	                 check->report);
	if (!chip->model)
		return;

	chip->settings.channels = chip->model->channels;
	chip->on_sim_bus = strcmp(chip->bus, "sim") == 0 || strncmp(chip->bus, "sim:", 4) == 0;
	if (chip->refresh == USEC_NEVER)
		chip->refresh = 0;
	if (isnan(chip->settings.spread_range))
		chip->settings.spread_range = 0;
	check_model_keys(check);
	check_address(check);
	if (check_resistor(check))
		check_currents(check);
	check_line_in(check);
	check_pins(check);
	check_scan_lines(check);
	check_companions(check);
}

static bool same_line(const struct gpio_spec *a, const struct gpio_spec *b)
{
	return gpio_spec_is_set(a) && strcmp(a->chip, b->chip) == 0 && a->offset == b->offset &&
	       strcmp(a->line, b->line) == 0;
}

/* Holds a chip against itself, or against one that comes before it. */
static void check_sharing(const struct chip_check *check, const struct board_chip *other)
{
	static const char *const keys[] = { "sdb-gpio", "intb-gpio", "mark-gpio" };
	const struct board_chip *chip = &check->parsed->chip;
	const struct gpio_spec *ours[] = { &chip->sdb_gpio, &chip->intb_gpio, &chip->mark_gpio };
	const struct gpio_spec *theirs[] = { &other->sdb_gpio, &other->intb_gpio,
		                             &other->mark_gpio };

	if (other != chip && chip->bus[0] && chip->settings.address != 0 &&
	    strcmp(chip->bus, other->bus) == 0 && chip->settings.address == other->settings.address)
		REFUSE(check, "address",
		       "address 0x%02x on %s is used twice, here and by chip '%s'; each needs its own",
		       chip->settings.address, chip->bus, other->name);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		for (size_t j = 0; j < (other == chip ? i : ARRAY_SIZE(keys)); j++)
			if (i + j > 0 && same_line(ours[i], theirs[j]))
				REFUSE(check, keys[i],
				       "%s: this line is the %s of chip '%s'; only SDB may be shared",
				       keys[i], keys[j], other->name);
}

static void check_cascade(struct builder *builder, const struct chip_check *check)
{
	const char *name = check->parsed->cascade_from;
	const struct name *found = builder_refer(
		builder, SECTION_CHIP, name, section_key_origin(check->section, "cascade-from"));
	struct board_chip *chip = &check->parsed->chip;

	if (!found)
		return;

	const struct chip_section *master = &builder->chips[found->index];
	unsigned engines = CHIP_HAS_BREATHING | CHIP_HAS_FRAMES;

	if (master->cascade_from)
		REFUSE(check, "cascade-from", "cascade-from: '%s' is a slave itself; name a master",
		       name);
	else if (master->chip.model &&
	         !(master->chip.model->features & chip->model->features & engines))
		REFUSE(check, "cascade-from",
		       "cascade-from: the %s cannot take its clock from the %s; name a chip of its own family",
		       chip->model->name, master->chip.model->name);
	else if (gpio_spec_is_set(&chip->mark_gpio) || gpio_spec_is_set(&master->chip.mark_gpio))
		REFUSE(check, "cascade-from",
		       "cascade and mark-gpio need the same pin, CLK/V_BM; leave one out");
	chip->cascade_from = found->index;
	chip->settings.slave = true;
}

void build_chips(struct builder *builder)
{
	const struct section_list *sections = builder_sections(builder, SECTION_CHIP);
	CLEANUP(free) struct chip_check *checks = NEW(struct chip_check, sections->count);

	builder->chips = NEW(struct chip_section, sections->count);
	for (size_t i = 0; i < sections->count; i++) {
		const struct section *section = &sections->items[i];

		checks[i] = (struct chip_check){ section, &builder->chips[i], builder->report };
		builder_add_target(builder, (struct name){ section->name, TARGET_CHIP, i },
		                   section->origin);
		read_chip(&checks[i]);
		for (size_t other = 0; other <= i; other++)
			check_sharing(&checks[i], &builder->chips[other].chip);
	}
	for (size_t i = 0; i < sections->count; i++)
		if (builder->chips[i].cascade_from && builder->chips[i].chip.model &&
		    (builder->chips[i].chip.model->features & CHIP_HAS_CASCADE))
			check_cascade(builder, &checks[i]);
}
