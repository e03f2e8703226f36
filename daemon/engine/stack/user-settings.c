/* Power, brightness and pins go by the chip's name, so they wait for a chip that is absent. */
#include "daemon/engine/internal.h"

static struct user_settings *find(const struct engine *engine, const char *chip)
{
	for (size_t i = 0; i < engine->settings_count; i++)
		if (text_equal(engine->user_settings[i].chip, chip))
			return &engine->user_settings[i];
	return NULL;
}

void engine_apply_settings(struct engine *engine, const struct user_settings *user_settings)
{
	struct user_settings *known = find(engine, user_settings->chip);

	if (!known)
		*(known = APPEND(engine->user_settings, engine->settings_count)) = *user_settings;
	if (user_settings->power != SETTING_UNSET)
		known->power = user_settings->power;
	if (user_settings->brightness != SETTING_UNSET)
		known->brightness = user_settings->brightness;
	known->pins_set = (known->pins_set & ~user_settings->pins_unset) | user_settings->pins_set;
	known->pin_levels = (known->pin_levels & ~user_settings->pins_set) |
	                    (user_settings->pin_levels & user_settings->pins_set);
	engine->choices_changed = true;
	engine_touch(engine, ENGINE_CHANGED_SAVED | ENGINE_CHANGED_CHIPS);
}

const struct user_settings *engine_user_settings(const struct engine *engine, size_t *count)
{
	*count = engine->settings_count;
	return engine->user_settings;
}

void engine_reset(struct engine *engine)
{
	engine->settings_count = 0;
	engine->choices_changed = true;
	bases_drop(engine, false);
	layers_drop_ending(engine);
	engine_touch(engine, ENGINE_CHANGED_SAVED | ENGINE_CHANGED_CHIPS);
}

struct chip_view choices_view(const struct engine *engine, size_t chip)
{
	const struct board_chip *hardware = chip == NO_CHIP ? NULL : &engine->board->chips[chip];
	const struct user_settings *user_settings = find(engine, hardware ? hardware->name : "");
	struct chip_view view = { .power = true, .brightness = 100, .offload_reason = "" };

	if (hardware)
		view.pin_levels = hardware->default_pin_levels;
	if (!user_settings)
		return view;
	view.power = user_settings->power != 0;
	if (user_settings->brightness != SETTING_UNSET)
		view.brightness = user_settings->brightness;
	if (hardware) {
		uint8_t set = user_settings->pins_set & hardware->settings.output_pins;

		view.pin_levels = (view.pin_levels & ~set) | (user_settings->pin_levels & set);
	}
	return view;
}
