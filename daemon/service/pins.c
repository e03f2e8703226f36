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

static void finish_get(const struct job *job, size_t chip, const struct hw_result *result)
{
	(void)chip;
	if (result->error == 0)
		(void)sd_bus_reply_method_return(job->call, "b",
		                                 (result->pin_levels & pin_of(job->channel)) != 0);
}

static bool output_level(void *controller, unsigned channel)
{
	return engine_view(runtime_of(controller)->engine, chip_index_of(controller)).pin_levels &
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
	r = job_check_online(userdata, error);
	if (r < 0)
		return r;
	if (settings->output_pins & pin_of(channel))
		return sd_bus_reply_method_return(call, "b", output_level(userdata, channel));
	return job_start(userdata, call, HW_JOB_READ_PINS,
	                 (struct job){ .channel = channel, .finish = finish_get }, error);
}

static void set_output(struct object *controller, unsigned channel, bool level)
{
	struct choices choices = choices_for(controller);

	choices.pins_set = pin_of(channel);
	choices.pin_levels = level ? pin_of(channel) : 0;
	engine_choose(runtime_of(controller)->engine, &choices);
	runtime_update(runtime_of(controller));
}

/* A refused call changes nothing, so the pin must not switch when the chip comes back. */
static void finish_set(const struct job *job, size_t chip, const struct hw_result *result)
{
	if (result->error == 0)
		(void)sd_bus_reply_method_return(job->call, "");
	else
		set_output(job->service->controllers[chip], job->channel, job->level);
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
	r = job_check_online(userdata, error);
	if (r < 0)
		return r;

	bool before = output_level(userdata, channel);

	set_output(userdata, channel, level);
	r = job_start(userdata, call, HW_JOB_SYNC,
	              (struct job){ .channel = channel, .level = before, .finish = finish_set },
	              error);
	if (r < 0)
		set_output(userdata, channel, before);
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
