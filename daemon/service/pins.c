/* org.isled.Gpio */
#include <string.h>

#include "daemon/service/objects.h"

static uint8_t pin_of(unsigned channel)
{
	return (uint8_t)(channel - CHIP_FIRST_PIN < CHIP_PIN_COUNT
	                         ? 1U << (channel - CHIP_FIRST_PIN)
	                         : 0);
}

static int refuse_channel(void *controller, unsigned channel, uint8_t pins, const char *keys,
                          sd_bus_error *error)
{
	char list[64] = "";

	for (unsigned other = CHIP_FIRST_PIN; pin_of(other); other++)
		if (pins & pin_of(other))
			text_append(list, sizeof(list), " %u", other);
	return sd_bus_error_setf(error, ISLED_ERROR_INVALID_VALUE,
	                         "channel %u is not in %s of chip '%s', which has%s", channel, keys,
	                         chip_of(controller)->name, *list ? list : " none");
}

static int reply_to_get(const struct pending_call *pending, size_t chip UNUSED,
                        const struct output_result *result)
{
	return sd_bus_reply_method_return(pending->call, "b",
	                                  (result->pin_levels & pin_of(pending->channel)) != 0);
}

static bool output_level(void *controller, unsigned channel)
{
	return engine_view(runtime_of(controller)->engine, chip_index_of(controller))
	               .controls.pin_levels &
	       pin_of(channel);
}

static HANDLER(handle_get)
{
	const struct chip_settings *settings = &chip_of(userdata)->settings;
	uint8_t pins = settings->input_pins | settings->output_pins;
	uint32_t channel;
	int r = sd_bus_message_read(call, "u", &channel);

	if (r < 0)
		return r;
	if (!(pins & pin_of(channel)))
		return refuse_channel(userdata, channel, pins, "gpio-inputs or gpio-outputs",
		                      error);
	r = controller_check_online(userdata, error);
	if (r < 0)
		return r;
	if (settings->output_pins & pin_of(channel))
		return sd_bus_reply_method_return(call, "b", output_level(userdata, channel));
	return pending_call_start(
		userdata, call, OUTPUT_JOB_READ_PINS,
		(struct pending_call){ .channel = channel, .reply = reply_to_get }, error);
}

/* The setting that would put a pin back as it is now: at a user's level, or at its default. */
static struct user_settings current_pin_setting(struct object *controller, uint8_t pin)
{
	struct user_settings setting = user_settings_for(controller);
	size_t count;
	const struct user_settings *known =
		engine_user_settings(runtime_of(controller)->engine, &count);

	for (size_t i = 0; i < count; i++) {
		if (text_equal(known[i].chip, setting.chip)) {
			setting.pins_set = known[i].pins_set & pin;
			setting.pin_levels = known[i].pin_levels & pin;
		}
	}
	setting.pins_unset = pin & ~setting.pins_set;
	return setting;
}

static int reply_to_set(const struct pending_call *pending, size_t chip UNUSED,
                        const struct output_result *result UNUSED)
{
	return sd_bus_reply_method_return(pending->call, "");
}

/*
 * Undoes a failed Set, so that the pin does not switch when the chip comes back. If a later Set of
 * the same pin is pending, that call inherits the setting to return to.
 */
static void undo_set(struct pending_call *pending)
{
	for (struct pending_call *later = pending->next; later; later = later->next) {
		if (later->undo == undo_set && later->channel == pending->channel &&
		    text_equal(later->chip, pending->chip)) {
			later->before = pending->before;
			return;
		}
	}
	apply_user_settings(pending->service, &pending->before);
}

static HANDLER(handle_set)
{
	uint8_t outputs = chip_of(userdata)->settings.output_pins;
	uint32_t channel;
	int level;
	int r = sd_bus_message_read(call, "ub", &channel, &level);

	if (r < 0)
		return r;
	if (!(outputs & pin_of(channel)))
		return refuse_channel(userdata, channel, outputs, "gpio-outputs", error);
	r = controller_check_online(userdata, error);
	if (r < 0)
		return r;

	struct user_settings wanted = user_settings_for(userdata);
	struct pending_call pending = {
		.reply = reply_to_set,
		.undo = undo_set,
		.channel = channel,
		.before = current_pin_setting(userdata, pin_of(channel)),
	};

	wanted.pins_set = pin_of(channel);
	wanted.pin_levels = level ? pin_of(channel) : 0;
	apply_user_settings(service_of(userdata), &wanted);
	r = pending_call_start(userdata, call, OUTPUT_JOB_SYNC, pending, error);
	if (r < 0)
		apply_user_settings(service_of(userdata), &pending.before);
	return r;
}

static ACCESSOR(get_pins)
{
	const struct chip_settings *settings = &chip_of(userdata)->settings;
	uint8_t pins =
		strcmp(property, "Inputs") == 0 ? settings->input_pins : settings->output_pins;
	uint32_t channels[CHIP_PIN_COUNT];
	size_t count = 0;

	for (unsigned channel = CHIP_FIRST_PIN; pin_of(channel); channel++)
		if (pins & pin_of(channel))
			channels[count++] = channel;
	return sd_bus_message_append_array(message, 'u', channels, count * sizeof(*channels));
}

const sd_bus_vtable gpio_vtable[] = {
	SD_BUS_VTABLE_START(0),
	METHOD("Get", ("u", channel), ("b", level), handle_get),
	METHOD("Set", ("u", channel, "b", level), (NULL), handle_set),
	SD_BUS_SIGNAL_WITH_ARGS("Changed", SD_BUS_ARGS("u", channel, "b", level), 0),
	PROPERTY("Inputs", "au", get_pins),
	PROPERTY("Outputs", "au", get_pins),
	SD_BUS_VTABLE_END,
};
