/* org.isled.Controller */
#include <string.h>

#include "daemon/service/objects.h"
#include "protocol/chips/keys.h"

const char *controller_state(const struct object *controller, struct output_status *status)
{
	const struct runtime *runtime = controller->service->runtime;

	output_get_status(runtime->output, controller->chip, status);
	return runtime->asleep ? "asleep" : status->online ? "online" : "offline";
}

static struct chip_view view_of(void *controller)
{
	return engine_view(runtime_of(controller)->engine, chip_index_of(controller));
}

static HANDLER(handle_get_statistics)
{
	struct output_status status;

	(void)controller_state(userdata, &status);
	return sd_bus_reply_method_return(
		call, "a{st}", 8, "frames", status.frames, "dropped", status.dropped, "messages",
		status.messages, "bytes", status.bytes, "errors", status.errors, "recoveries",
		status.recoveries, "busy-us", (uint64_t)status.busy, "current-ua",
		(uint64_t)(status.online ? view_of(userdata).microamps : 0));
}

static ACCESSOR(get_text)
{
	const struct board_chip *chip = chip_of(userdata);
	struct chip_view view = view_of(userdata);
	struct output_status status;
	const char *state = controller_state(userdata, &status);
	const char *const texts[][2] = {
		{ "Name", chip->name },
		{ "Model", chip->model->name },
		{ "Bus", chip->bus },
		{ "State", state },
		{ "Engine", motion_name(view.motion) },
		{ "EngineReason", view.offload_reason },
		{ "LastError", status.last_error.text },
	};
	size_t row = 0;

	while (row + 1 < ARRAY_SIZE(texts) && strcmp(texts[row][0], property) != 0)
		row++;
	return sd_bus_message_append(message, "s", texts[row][1]);
}

static ACCESSOR(get_address)
{
	return sd_bus_message_append(message, "y", chip_of(userdata)->settings.address);
}

static ACCESSOR(get_channels)
{
	return sd_bus_message_append(message, "u", chip_of(userdata)->settings.channels);
}

static ACCESSOR(get_max_current)
{
	const struct board_chip *chip = chip_of(userdata);

	return sd_bus_message_append(
		message, "u",
		(uint32_t)chip->model->driver->current_range(&chip->settings).allowed);
}

static ACCESSOR(get_current_budget)
{
	return sd_bus_message_append(message, "u",
	                             (uint32_t)chip_of(userdata)->settings.current_budget);
}

static ACCESSOR(get_simulated)
{
	return sd_bus_message_append(message, "b",
	                             chip_of(userdata)->on_sim_bus ||
	                                     runtime_of(userdata)->options->simulate);
}

static ACCESSOR(get_led_names)
{
	const struct board_chip *chip = chip_of(userdata);
	CLEANUP(free) const char **names = NEW(const char *, chip->led_count + 1);

	for (size_t i = 0; i < chip->led_count; i++)
		names[i] = runtime_of(userdata)->board->leds[chip->first_led + i].name;
	return sd_bus_message_append_strv(message, (char **)names);
}

static ACCESSOR(get_devices)
{
	const struct board_chip *chip = chip_of(userdata);
	const struct chip_keys *keys = chip->model->keys;
	CLEANUP(free) const char **folders = NEW(const char *, chip->settings.channels + 1);

	for (unsigned i = 0; keys->find_device && i < chip->settings.channels; i++)
		folders[i] = keys->find_device(&chip->settings, i + 1);
	return sd_bus_message_append_strv(message, (char **)folders);
}

static ACCESSOR(get_capabilities)
{
	static const struct {
		enum chip_feature feature;
		const char *name;
	} capabilities[] = {
		{ CHIP_HAS_BREATHING, "breathing" }, { CHIP_HAS_FRAMES, "frames" },
		{ CHIP_HAS_LINE_IN, "line-in" },     { CHIP_HAS_GPIO, "gpio" },
		{ CHIP_HAS_CASCADE, "cascade" },     { CHIP_HAS_DIAGNOSTICS, "diagnostics" },
	};
	const char *names[ARRAY_SIZE(capabilities) + 1] = { NULL };
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(capabilities); i++)
		if (chip_of(userdata)->model->features & capabilities[i].feature)
			names[count++] = capabilities[i].name;
	return sd_bus_message_append_strv(message, (char **)names);
}

const sd_bus_vtable controller_vtable[] = {
	SD_BUS_VTABLE_START(0),
	LIGHT_MEMBERS,
	METHOD("GetStatistics", (NULL), ("a{st}", statistics), handle_get_statistics),
	PROPERTY("Name", "s", get_text),
	PROPERTY("Model", "s", get_text),
	PROPERTY("Bus", "s", get_text),
	PROPERTY("Address", "y", get_address),
	PROPERTY("Channels", "u", get_channels),
	PROPERTY("Devices", "as", get_devices),
	PROPERTY("Leds", "as", get_led_names),
	PROPERTY("Capabilities", "as", get_capabilities),
	PROPERTY("Simulated", "b", get_simulated),
	PROPERTY("MaxCurrent", "u", get_max_current),
	PROPERTY("CurrentBudget", "u", get_current_budget),
	PROPERTY("State", "s", get_text),
	PROPERTY("Engine", "s", get_text),
	PROPERTY("EngineReason", "s", get_text),
	PROPERTY("LastError", "s", get_text),
	SD_BUS_VTABLE_END,
};
