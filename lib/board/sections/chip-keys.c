#include "lib/board/sections/chip-keys.h"

#include <math.h>
#include <string.h>

#include "lib/board/sections/chip-values.h"
#include "lib/board/sections/layout.h"
#include "lib/util/attribute.h"
#include "protocol/chips/models.h"

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct board_chip, member)
const struct key chip_common_keys[] = {
	{ "board",           &key_name,     FIELD(named_board) },
	{ "model",           &key_model,    FIELD(model),                   .required = true },
	{ "gamma",           &key_real,     FIELD(gamma),                   "2.2",  RANGE(UNIT_NUMBER, "0.5", "4") },
	{ "white-balance",   &key_balance,  FIELD(white_balance),           "100% 100% 100%" },
	{ "refresh",         &key_time,     FIELD(refresh),                 "0",    RANGE(UNIT_TIME, "10ms", "24h"), .special = "0" },
	{ 0 },
};

const struct key chip_bus_keys[] = {
	{ "bus",             &key_bus,      FIELD(bus),                     .required = true },
	{ "address",         &key_address,  FIELD(settings.address),        .required = true },
	{ "sdb-gpio",        &key_gpio,     FIELD(sdb_gpio) },
	{ "resistor",        &key_real,     FIELD(settings.resistor),       RANGE(UNIT_OHMS, "1R", "10M") },
	{ "max-current",     &key_real,     FIELD(settings.max_current),    "20mA", RANGE(UNIT_CURRENT, "1uA", "10A") },
	{ "min-current",     &key_real,     FIELD(settings.min_current),    "0",    RANGE(UNIT_CURRENT, "0", "10A") },
	{ "current-budget",  &key_real,     FIELD(settings.current_budget), "0",    RANGE(UNIT_CURRENT, "0", "10A") },
	{ "max-transfer",    &key_count,    FIELD(max_transfer),            RANGE(UNIT_COUNT, "1", "8191") },
	{ "id-check",        &key_boolean,  FIELD(id_check),                "yes" },
	{ 0 },
};
/* clang-format on */

const struct key *chip_more_keys(size_t index)
{
	const struct chip_model *model;

	if (index-- == 0)
		return layout_keys;
	if (index-- == 0)
		return chip_bus_keys;
	for (size_t i = 0; (model = any_model_at(i)); i++)
		for (const struct key *const *table = model->keys->tables; *table; table++)
			if (index-- == 0)
				return *table;
	return NULL;
}

static const struct key *find_model_key(const struct chip_model *model, const char *name)
{
	const struct key *key = NULL;

	for (const struct key *const *table = model->keys->tables; *table && !key; table++)
		key = keys_find(*table, name);
	return key;
}

/* Refuses a key that only other models have. A value that none of them takes is reported too. */
static void refuse_foreign_key(const struct chip_check *check, const struct prop *prop)
{
	const struct chip_model *model;
	struct problem problem, later_problem;
	char owners[256] = "";
	bool is_taken = false;

	for (size_t i = 0; (model = any_model_at(i)); i++) {
		const struct key *key = find_model_key(model, prop->key);

		if (!key)
			continue;

		CLEANUP(free) void *scratch = xcalloc(1, model->keys->settings_size);

		is_taken |= key_parse(key, prop->value, scratch,
		                      owners[0] ? &later_problem : &problem) >= 0;
		text_append(owners, sizeof(owners), "%s%s", owners[0] ? ", " : "", model->name);
	}
	if (owners[0] && !is_taken)
		report_error(check->report, prop->origin, "%s", problem.text);
	if (owners[0] && check->model)
		report_error(check->report, prop->origin, "the %s has no '%s'; it is for the %s",
		             check->model->name, prop->key, owners);
}

static bool model_has_address(const struct chip_model *model, unsigned address)
{
	return address >= model->first_address && address <= model->last_address;
}

static void check_address(const struct chip_check *check)
{
	const struct chip_model *model = check->model;
	const char *text = props_get(check->keys, "address");
	unsigned address = check->settings->address;
	struct problem unused;
	struct board_chip scratch;

	/* An address that is missing or cannot be parsed has been reported already. */
	if (!text || model_has_address(model, address) ||
	    key_parse(keys_find(chip_bus_keys, "address"), text, &scratch, &unused) < 0)
		return;
	if (model_has_address(model, address >> 1))
		CHIP_ERROR(check, "address",
		           "address: %s is an 8-bit address; write the 7-bit one, 0x%02x", text,
		           address >> 1);
	else if (model_has_address(model, (unsigned)strtoul(text, NULL, 16)))
		CHIP_ERROR(check, "address", "address: %s is read as decimal; write 0x%s", text,
		           text);
	else if (model->first_address == model->last_address)
		CHIP_ERROR(check, "address",
		           "address: the %s cannot be at %s; it is always at 0x%02x", model->name,
		           text, model->first_address);
	else
		CHIP_ERROR(check, "address",
		           "address: the %s cannot be at %s; it has 0x%02x to 0x%02x", model->name,
		           text, model->first_address, model->last_address);
}

static bool check_resistor(const struct chip_check *check)
{
	const struct chip_model *model = check->model;
	double resistor = check->settings->resistor;

	if (resistor >= model->min_resistor && resistor <= model->max_resistor)
		return true;
	CHIP_ERROR(check, "resistor",
	           "resistor: %s is too %s; its datasheet asks for %s, and isled takes %s to %s",
	           value_format(resistor, UNIT_OHMS).text,
	           resistor < model->min_resistor ? "small, and the current could destroy the chip"
	                                          : "large for the chip",
	           value_format(model->default_resistor, UNIT_OHMS).text,
	           value_format(model->min_resistor, UNIT_OHMS).text,
	           value_format(model->max_resistor, UNIT_OHMS).text);
	return false;
}

static void check_currents(const struct chip_check *check)
{
	struct chip_settings *settings = check->settings;
	struct chip_current_range range = check->model->driver->current_range(settings);
	double total = check->model->max_total;
	/* Within the budget, every LED must be able to show its first step of PWM. */
	double first_step = (range.fixed_peak > 0 ? range.highest : range.allowed) / 256;
	double least_budget = ceil(first_step * settings->channels / 10) * 10;

	if (range.allowed == 0)
		CHIP_ERROR(check, "max-current",
		           "max-current: %s is below the chip's lowest setting, %s",
		           value_format(settings->max_current, UNIT_CURRENT).text,
		           value_format(ceil(range.lowest / 10) * 10, UNIT_CURRENT).text);
	else if (settings->max_current > range.highest && chip_has_key(check, "max-current"))
		CHIP_NOTE(
			check, "max-current",
			"max-current is limited to %s, the most that the %s gives with this resistor",
			value_format(range.highest, UNIT_CURRENT).text, check->model->name);

	if (settings->min_current > settings->max_current)
		CHIP_ERROR(check, "min-current", "min-current: %s is above max-current, %s",
		           value_format(settings->min_current, UNIT_CURRENT).text,
		           value_format(settings->max_current, UNIT_CURRENT).text);
	else if (settings->min_current > 0 && range.fixed_peak > 0)
		CHIP_NOTE(check, "min-current",
		          "min-current does nothing on the %s, which has no current setting",
		          check->model->name);
	else if (settings->min_current > range.allowed && range.allowed > 0)
		CHIP_NOTE(
			check, "min-current",
			"min-current is limited to %s, the chip's highest setting within max-current",
			value_format(range.allowed, UNIT_CURRENT).text);

	if (settings->current_budget > 0 && settings->current_budget < least_budget)
		CHIP_ERROR(check, "current-budget",
		           "current-budget: %s cannot light every LED; give %s or more%s",
		           value_format(settings->current_budget, UNIT_CURRENT).text,
		           value_format(least_budget, UNIT_CURRENT).text,
		           range.fixed_peak > 0 ? "" : ", or lower max-current");
	if (total > 0 && settings->current_budget > total) {
		CHIP_NOTE(
			check, "current-budget",
			"current-budget is limited to %s, the most that the chip's GND pin carries",
			value_format(total, UNIT_CURRENT).text);
		settings->current_budget = total;
	}
	if (total > 0 && settings->current_budget == 0 &&
	    range.allowed * settings->channels > total)
		settings->current_budget = total;
}

static void refuse_bus_keys(const struct chip_check *check)
{
	for (const struct key *key = chip_bus_keys; key->name; key++)
		if (chip_has_key(check, key->name))
			CHIP_ERROR(check, key->name, "model = %s has no '%s'; it is for I2C chips",
			           check->model->name, key->name);
}

static char *read_attribute(const char *pattern, const char *name)
{
	CLEANUP(free) char *folder = attribute_find_folder(pattern);

	return attribute_read(folder, name);
}

void chip_read(struct board_chip *chip, struct chip_check *check)
{
	const struct chip_model *model = chip_model_find(props_get(check->keys, "model") ?: "");

	check->model = model;
	check->settings = &chip->settings;
	check->read_attribute = read_attribute;
	if (model)
		chip->settings = chip_settings_make(model);
	chip->settings.address = 0; /* so that a missing address clashes with no other chip's */
	(void)keys_apply(chip_common_keys, check->keys, check->origin, chip, check->report);
	if (!model || chip_model_has_bus(model))
		(void)keys_apply(chip_bus_keys, check->keys, check->origin, chip, check->report);
	for (size_t i = 0; i < check->keys->count; i++)
		if (!model || !find_model_key(model, check->keys->items[i].key))
			refuse_foreign_key(check, &check->keys->items[i]);
	if (!model)
		return;

	for (const struct key *const *table = model->keys->tables; *table; table++)
		(void)keys_apply(*table, check->keys, check->origin, chip->settings.family,
		                 check->report);
	if (chip_model_has_bus(model)) {
		check_address(check);
		if (check_resistor(check))
			check_currents(check);
	} else {
		refuse_bus_keys(check);
	}
	if (model->keys->check)
		model->keys->check(check);

	chip->on_sim_bus = strcmp(chip->bus, "sim") == 0 || strncmp(chip->bus, "sim:", 4) == 0;
	if (chip->refresh == USEC_NEVER)
		chip->refresh = 0;
	chip->usable_channels = check->wiring.usable_channels ?: chip->settings.channels;
	if (check->wiring.scan_lines > 0)
		chip->usable_channels = check->wiring.scan_lines * model->columns;
	chip->intb_gpio = check->wiring.intb_gpio;
	chip->mark_gpio = check->wiring.mark_gpio;
	chip->mark_channel = check->wiring.mark_channel;
	chip->default_pin_levels = check->wiring.default_pin_levels;
}
