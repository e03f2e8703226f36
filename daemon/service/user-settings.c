/* Power and Brightness, of the Manager and of each Controller. */
#include "daemon/service/call-keys.h"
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

/* Reads a power or a brightness. A method then has keys, which a property has not. */
static int set_control(sd_bus_message *message, struct object *object, bool is_power, bool has_keys,
                       sd_bus_error *error)
{
	struct user_settings user_settings = user_settings_for(object);
	struct problem problem = { "" };
	usec_t fade = FADE_DEFAULT;
	uint32_t value;
	int r = sd_bus_message_read_basic(message, is_power ? 'b' : 'u', &value);

	if (r < 0)
		return r;
	if (value > 100)
		return sd_bus_error_setf(error, ISLED_ERROR_INVALID_VALUE,
		                         "Brightness: %u is not from 0 to 100", value);
	r = has_keys ? call_read_fade(message, &fade, &problem) : 0;
	if (r < 0)
		return error_from_problem(error, r, &problem);
	*(is_power ? &user_settings.power : &user_settings.brightness) = (int)value;
	engine_fade_settings(runtime_of(object)->engine, &user_settings, fade, clock_now());
	runtime_update(runtime_of(object));
	return 0;
}

HANDLER(handle_set_power)
{
	int r = set_control(call, userdata, true, true, error);

	return r < 0 ? r : sd_bus_reply_method_return(call, "");
}

HANDLER(handle_set_brightness)
{
	int r = set_control(call, userdata, false, true, error);

	return r < 0 ? r : sd_bus_reply_method_return(call, "");
}

ACCESSOR(get_power)
{
	return sd_bus_message_append(
		message, "b",
		engine_view(runtime_of(userdata)->engine, chip_index_of(userdata)).controls.power);
}

ACCESSOR(set_power)
{
	return set_control(message, userdata, true, false, error);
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
	return set_control(message, userdata, false, false, error);
}
