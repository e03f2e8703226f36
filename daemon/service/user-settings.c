/* Power and Brightness, of the Manager and of each Controller. */
#include "daemon/service/objects.h"

struct choices choices_for(struct object *object)
{
	struct choices choices = { .power = CHOICE_UNSET, .brightness = CHOICE_UNSET };

	if (object->chip != NO_CHIP)
		text_format(choices.chip, sizeof(choices.chip), "%s", chip_of(object)->name);
	return choices;
}

void choose(struct service *service, const struct choices *choices)
{
	engine_choose(service->runtime->engine, choices);
	runtime_update(service->runtime);
}

ACCESSOR(get_power)
{
	return sd_bus_message_append(
		message, "b",
		engine_view(runtime_of(userdata)->engine, chip_index_of(userdata)).power);
}

ACCESSOR(set_power)
{
	struct choices choices = choices_for(userdata);
	int r = sd_bus_message_read(message, "b", &choices.power);

	if (r >= 0)
		choose(service_of(userdata), &choices);
	return r;
}

ACCESSOR(get_brightness)
{
	return sd_bus_message_append(
		message, "u",
		engine_view(runtime_of(userdata)->engine, chip_index_of(userdata)).brightness);
}

ACCESSOR(set_brightness)
{
	struct choices choices = choices_for(userdata);
	uint32_t brightness;
	int r = sd_bus_message_read(message, "u", &brightness);

	if (r < 0)
		return r;
	if (brightness > 100)
		return sd_bus_error_setf(error, ISLED_ERROR_INVALID_VALUE,
		                         "Brightness: %u is not from 0 to 100", brightness);
	choices.brightness = (int)brightness;
	choose(service_of(userdata), &choices);
	return 0;
}
