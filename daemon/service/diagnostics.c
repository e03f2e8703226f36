/* org.isled.Diagnostics */
#include "daemon/service/objects.h"

static int append_faults(sd_bus_message *reply, const struct board *board,
                         const struct board_chip *chip, const struct channel_fault *faults)
{
	CLEANUP(free) const char **names = NEW(const char *, chip->model->channels);
	int r = sd_bus_message_open_container(reply, 'a', "(uss)");

	for (size_t i = chip->first_led; i < chip->first_led + chip->led_count; i++)
		for (unsigned part = 0; part < board->leds[i].colors.count; part++)
			names[board->leds[i].channels[part] - 1] = board->leds[i].name;
	for (uint32_t i = 0; i < chip->model->channels; i++) {
		if (r >= 0 && names[i] && faults[i].open)
			r = sd_bus_message_append(reply, "(uss)", i + 1, names[i], "open");
		if (r >= 0 && names[i] && faults[i].shorted)
			r = sd_bus_message_append(reply, "(uss)", i + 1, names[i], "short");
	}
	return r < 0 ? r : sd_bus_message_close_container(reply);
}

static int reply_with_faults(const struct pending_call *pending, size_t chip,
                             const struct output_result *result)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *reply = NULL;
	const struct board *board = pending->service->runtime->board;
	int r = sd_bus_message_new_method_return(pending->call, &reply);

	if (r >= 0)
		r = append_faults(reply, board, &board->chips[chip], result->faults);
	return r < 0 ? r : sd_bus_send(NULL, reply, NULL);
}

static HANDLER(handle_diagnose)
{
	int r = controller_check_online(userdata, error);

	return r < 0 ? r
	             : pending_call_start(userdata, call, OUTPUT_JOB_DIAGNOSE,
	                                  (struct pending_call){ .reply = reply_with_faults },
	                                  error);
}

const sd_bus_vtable diagnostics_vtable[] = {
	SD_BUS_VTABLE_START(0),
	METHOD("Diagnose", (NULL), ("a(uss)", faults), handle_diagnose),
	SD_BUS_VTABLE_END,
};
