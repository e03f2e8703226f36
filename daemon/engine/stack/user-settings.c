/* Power, brightness and pins go by the chip's name, so they wait for a chip that is absent. */
#include "daemon/engine/internal.h"

static struct choices *find(const struct engine *engine, const char *chip)
{
	for (size_t i = 0; i < engine->choice_count; i++)
		if (text_equal(engine->choices[i].chip, chip))
			return &engine->choices[i];
	return NULL;
}

void engine_choose(struct engine *engine, const struct choices *choices)
{
	struct choices *known = find(engine, choices->chip);

	if (!known)
		*(known = APPEND(engine->choices, engine->choice_count)) = *choices;
	if (choices->power != CHOICE_UNSET)
		known->power = choices->power;
	if (choices->brightness != CHOICE_UNSET)
		known->brightness = choices->brightness;
	known->pins_set = (known->pins_set & ~choices->pins_unset) | choices->pins_set;
	known->pin_levels = (known->pin_levels & ~choices->pins_set) |
	                    (choices->pin_levels & choices->pins_set);
	engine->choices_changed = true;
	engine_touch(engine, ENGINE_CHANGED_CHOICES | ENGINE_CHANGED_CHIPS);
}

const struct choices *engine_choices(const struct engine *engine, size_t *count)
{
	*count = engine->choice_count;
	return engine->choices;
}

void engine_reset(struct engine *engine)
{
	engine->choice_count = 0;
	engine->choices_changed = true;
	bases_drop(engine, false);
	layers_drop_ending(engine);
	engine_touch(engine, ENGINE_CHANGED_CHOICES | ENGINE_CHANGED_CHIPS);
}

struct chip_view choices_view(const struct engine *engine, size_t chip)
{
	const struct board_chip *hardware = chip == NO_CHIP ? NULL : &engine->board->chips[chip];
	const struct choices *choices = find(engine, hardware ? hardware->name : "");
	struct chip_view view = { .power = true, .brightness = 100, .obstacle = "" };

	if (hardware)
		view.pin_levels = hardware->default_pin_levels;
	if (!choices)
		return view;
	view.power = choices->power != 0;
	if (choices->brightness != CHOICE_UNSET)
		view.brightness = choices->brightness;
	if (hardware) {
		uint8_t set = choices->pins_set & hardware->settings.output_pins;

		view.pin_levels = (view.pin_levels & ~set) | (choices->pin_levels & set);
	}
	return view;
}
