/* Power and Brightness, of the Manager and of each Controller. */
#include "daemon/service/objects.h"

struct user_settings user_settings_for(struct object *object)
{
	struct user_settings user_settings = { .power = SETTING_UNSET,
		                               .brightness = SETTING_UNSET };

	if (object->chip != NO_CHIP)
		text_format(user_settings.chip, sizeof(user_settings.chip), "%s",
		            chip_of(object)->name);
	return user_settings;
}

void apply_user_settings(struct service *service, const struct user_settings *user_settings)
{
	engine_apply_settings(service->runtime->engine, user_settings);
	runtime_update(service->runtime);
}

ACCESSOR(get_power)
{
	return sd_bus_message_append(
		message, "b",
		engine_view(runtime_of(userdata)->engine, chip_index_of(userdata)).controls.power);
}

ACCESSOR(set_power)
{
	struct user_settings user_settings = user_settings_for(userdata);
	int r = sd_bus_message_read(message, "b", &user_settings.power);

	if (r >= 0)
		apply_user_settings(service_of(userdata), &user_settings);
	return r;
}

ACCESSOR(get_brightness)
{
	return sd_bus_message_append(
		message, "u",
		engine_view(runtime_of(userdata)->engine, chip_index_of(userdata))
			.controls.brightness);
}

ACCESSOR(set_brightness)
{
	struct user_settings user_settings = user_settings_for(userdata);
	uint32_t brightness;
	int r = sd_bus_message_read(message, "u", &brightness);

	if (r < 0)
		return r;
	if (brightness > 100)
		return sd_bus_error_setf(error, ISLED_ERROR_INVALID_VALUE,
		                         "Brightness: %u is not from 0 to 100", brightness);
	user_settings.brightness = (int)brightness;
	apply_user_settings(service_of(userdata), &user_settings);
	return 0;
}
