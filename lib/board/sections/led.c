/* Puts the LEDs on the board: for each chip those of its layout, then those of [led] sections. */
#include "lib/board/sections/led.h"

#include <math.h>

#include "lib/board/sections/led-keys.h"
#include "lib/board/target.h"
#include "protocol/chips/keys.h"

static bool is_taken(const struct led *led, const char *const *users)
{
	for (unsigned part = 0; part < led->colors.count; part++)
		if (users[led->channels[part] - 1])
			return true;
	return false;
}

static void add_layout(struct board *board, const struct chip_leds *chip,
                       const struct section_list *list, struct led_section *parsed)
{
	for (size_t i = 0; i < chip->layout.count; i++) {
		const struct led *led = &chip->layout.items[i];
		const struct name *name = names_find(&list->names, led->name);
		struct led_section *rewired = name ? &parsed[name->index] : NULL;
		bool left_out = led->colors.count == 0 || is_taken(led, chip->users);

		/* With `chip`, a section that merely reuses a free name is an LED of its own. */
		if (rewired && rewired->is_pending && rewired->led.chip == led->chip &&
		    !(left_out && rewired->chip)) {
			if (!rewired->led.position.is_set)
				rewired->led.position = led->position;
			*APPEND(board->leds, board->led_count) = rewired->led;
			rewired->is_pending = false;
		} else if (!left_out) {
			*APPEND(board->leds, board->led_count) = *led;
		}
	}
}

/* Makes an RGB LED of each mono one whose channel stands for three. */
static void widen_leds(const struct board_chip *chip, struct led *leds)
{
	for (size_t i = 0; chip->model && chip->model->keys->find_green && i < chip->led_count;
	     i++) {
		struct led *led = &leds[chip->first_led + i];
		unsigned green = chip->model->keys->find_green(&chip->settings, led->channels[0]);

		if (green > 0 && led_colors_are_mono(&led->colors)) {
			led->colors = LED_COLORS_RGB;
			led->channels[ROLE_GREEN] = green;
			led->channels[ROLE_BLUE] = green + 1;
		}
	}
}

static const char **claim_pins(const struct chip_settings *settings)
{
	const char **users = NEW(const char *, settings->channels);

	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++) {
		if (settings->output_pins >> pin & 1)
			users[CHIP_FIRST_PIN - 1 + pin] = "gpio-outputs";
		if (settings->input_pins >> pin & 1)
			users[CHIP_FIRST_PIN - 1 + pin] = "gpio-inputs";
	}
	return users;
}

/* The targets borrow the LEDs' names, so this must wait until their array has stopped growing. */
static void add_targets(struct builder *builder, const struct section_list *named)
{
	const struct section_list *chips = document_list(&builder->board->document, "chip");

	for (size_t i = 0; i < builder->board->led_count; i++) {
		const struct led *led = &builder->board->leds[i];
		const struct name *section = names_find(&named->names, led->name);

		builder_add_target(builder, (struct name){ led->name, TARGET_LED, i },
		                   section ? named->items[section->index].origin
		                           : chips->items[led->chip].origin);
	}
}

/* The LEDs that a valid section speaks of: its own, or those that it amends. */
static struct led_list find_leds(struct builder *builder, const struct section *section,
                                 const struct led_section *parsed)
{
	const char *chip = builder->board->chips[parsed->led.chip].name;
	struct led_list leds = { 0 };
	struct problem problem;

	if (parsed->channels) {
		const struct name *own = names_find(&builder->board->targets, section->name);

		if (own && own->kind == TARGET_LED)
			*APPEND(leds.items, leds.count) = (uint32_t)own->index;
	} else if (!text_equal(target_stem(section->name).text, chip)) {
		report_error(builder->report, section->origin,
		             "this section lacks the key 'channels', which takes a list");
	} else if (!names_find(&builder->broken_chips, chip) &&
	           target_resolve(builder->board, parsed->led.chip, section->name, &leds,
	                          &problem) < 0) {
		report_error(builder->report, section->origin,
		             "without 'channels', this section amends an LED of a layout, but %s",
		             problem.text);
	}
	return leds;
}

/* `trims` is by LED of the board. Where two sections give one LED the same key, the later wins. */
static void amend(struct builder *builder, const struct section *section,
                  const struct led_section *parsed, const struct led_colors *layout,
                  struct led_trim *trims)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = find_leds(builder, section, parsed);
	const struct prop *balance = props_find(&section->keys, "white-balance");
	size_t errors = builder->report->errors, mono = 0;

	for (size_t i = 0; i < leds.count && builder->report->errors == errors; i++) {
		struct led *led = &builder->board->leds[leds.items[i]];
		struct led_trim *trim = &trims[leds.items[i]];

		if (!parsed->channels && parsed->order.count > 0)
			led_reorder(builder, section, layout, parsed->order, led);
		if (parsed->position.is_set)
			led->position = parsed->position;
		if (props_find(&section->keys, "brightness"))
			trim->brightness = parsed->trim.brightness;
		for (size_t role = 0; balance && role < LED_MAX_CHANNELS; role++)
			trim->white_balance[role] = parsed->trim.white_balance[role];
		mono += led_colors_are_mono(&led->colors);
	}
	if (balance && mono > 0 && mono == leds.count)
		report_note(builder->report, balance->origin,
		            "white-balance does nothing on a mono LED; use brightness");
}

/* The drivers know a trim only as a lower balance of the LED's channels. */
static void set_balance(struct board_chip *chip, const struct led *led, const struct led_trim *trim)
{
	for (unsigned part = 0; part < led->colors.count; part++) {
		enum color_role role = led->colors.roles[part];
		double balance = led_colors_are_mono(&led->colors)
		                         ? 1
		                         : chip->white_balance[role] * trim->white_balance[role];

		chip->settings.balance[led->channels[part] - 1] =
			(float)(balance * pow(trim->brightness, chip->gamma));
	}
}

static void apply_trims(struct builder *builder, const struct section_list *list,
                        const struct led_section *parsed, const struct chip_leds *chips)
{
	struct board *board = builder->board;
	CLEANUP(free) struct led_trim *trims = NEW(struct led_trim, board->led_count);

	for (size_t i = 0; i < board->led_count; i++)
		trims[i] = (struct led_trim){ 1, { 1, 1, 1, 1 } };
	for (size_t i = 0; i < list->count; i++)
		if (parsed[i].is_valid)
			amend(builder, &list->items[i], &parsed[i],
			      &chips[parsed[i].led.chip].layout.order, trims);
	for (size_t i = 0; i < board->led_count; i++)
		set_balance(&board->chips[board->leds[i].chip], &board->leds[i], &trims[i]);
}

static void build(struct builder *builder, struct section_list *list)
{
	struct board *board = builder->board;
	const struct section *chip_sections = document_list(&board->document, "chip")->items;
	CLEANUP(free) struct chip_leds *chips = NEW(struct chip_leds, board->chip_count);
	CLEANUP(free) struct led_section *parsed = NEW(struct led_section, list->count);

	for (size_t i = 0; i < board->chip_count; i++) {
		chips[i].users = claim_pins(&board->chips[i].settings);
		if (!layout_read(board, i, &chip_sections[i], builder->report, &chips[i].layout))
			(void)names_add(&builder->broken_chips,
			                (struct name){ .text = chip_sections[i].name });
	}
	for (size_t i = 0; i < list->count; i++) {
		led_read(builder, &list->items[i], chips, &parsed[i]);
		if (!parsed[i].is_valid)
			(void)names_add(&builder->broken_leds,
			                (struct name){ .text = list->items[i].name });
	}
	for (size_t index = 0; index < board->chip_count; index++) {
		struct board_chip *chip = &board->chips[index];

		chip->first_led = board->led_count;
		add_layout(board, &chips[index], list, parsed);
		for (size_t i = 0; i < list->count; i++)
			if (parsed[i].is_pending && parsed[i].led.chip == index)
				*APPEND(board->leds, board->led_count) = parsed[i].led;
		chip->led_count = board->led_count - chip->first_led;
		widen_leds(chip, board->leds);
		chip->last_number = (unsigned)chips[index].layout.count;
	}
	add_targets(builder, list);
	apply_trims(builder, list, parsed, chips);
	for (size_t i = 0; i < board->chip_count; i++) {
		free(chips[i].users);
		free(chips[i].layout.items);
	}
}

void led_print(const struct board_chip *chip, const struct led *led, FILE *out)
{
	const float *balance = chip->settings.balance;

	(void)fprintf(out, "  led %s: channel%s", led->name, led->colors.count > 1 ? "s" : "");
	for (unsigned part = 0; part < led->colors.count; part++) {
		(void)fprintf(out, " %u", led->channels[part]);
		if (balance[led->channels[part] - 1] < 1)
			(void)fprintf(
				out, " (%s)",
				value_format(balance[led->channels[part] - 1], UNIT_FRACTION).text);
	}
	if (!led_colors_are_mono(&led->colors) &&
	    (led->colors.count != 3 || led_colors_find(&led->colors, ROLE_WHITE) >= 0))
		for (unsigned part = 0; part < led->colors.count; part++)
			(void)fprintf(out, "%s%s", part > 0 ? " " : " for ",
			              led_colors_name(&led->colors, part));
	if (led->position.is_set)
		(void)fprintf(out, ", at %s %s", value_format(led->position.x, UNIT_NUMBER).text,
		              value_format(led->position.y, UNIT_NUMBER).text);
	(void)fputc('\n', out);
}

const struct section_type led_section = {
	.word = "led",
	.limit = CONFIG_MAX_SECTIONS,
	.keys = led_keys,
	.build = build,
};
