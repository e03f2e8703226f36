#include "lib/engine/stack/user-settings.h"

static struct user_settings *find(const struct user_settings_list *list, const char *chip)
{
	for (size_t i = 0; i < list->count; i++)
		if (text_equal(list->items[i].chip, chip))
			return &list->items[i];
	return NULL;
}

void user_settings_apply(struct user_settings_list *list, const struct user_settings *settings)
{
	struct user_settings *known = find(list, settings->chip);

	if (!known)
		*(known = APPEND(list->items, list->count)) = *settings;
	if (settings->power != SETTING_UNSET)
		known->power = settings->power;
	if (settings->brightness != SETTING_UNSET)
		known->brightness = settings->brightness;
	if (settings->brightness > 0 || settings->lit_brightness > 0)
		known->lit_brightness =
			settings->brightness > 0 ? settings->brightness : settings->lit_brightness;
	known->pins_set = (known->pins_set & ~settings->pins_unset) | settings->pins_set;
	known->pin_levels = (known->pin_levels & ~settings->pins_set) |
	                    (settings->pin_levels & settings->pins_set);
}

struct controls user_settings_controls(const struct user_settings_list *list,
                                       const struct board_chip *chip)
{
	const struct user_settings *settings = find(list, chip ? chip->name : "");
	struct controls controls = { true, 100, 100, chip ? chip->default_pin_levels : 0 };

	if (!settings)
		return controls;

	uint8_t set = chip ? settings->pins_set & chip->settings.output_pins : 0;

	controls.power = settings->power != 0;
	if (settings->brightness != SETTING_UNSET)
		controls.brightness = settings->brightness;
	if (settings->lit_brightness > 0)
		controls.lit_brightness = settings->lit_brightness;
	controls.pin_levels = (controls.pin_levels & ~set) | (settings->pin_levels & set);
	return controls;
}
