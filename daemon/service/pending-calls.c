/* Calls that are answered when a bus worker has done something. */
#include <errno.h>

#include "daemon/service/objects.h"
#include "lib/util/list.h"

#define OFFLINE_MESSAGE "chip '%s' is offline: %s"

int controller_check_online(struct object *controller, sd_bus_error *error)
{
	struct output_status status;

	(void)controller_state(controller, &status);
	if (status.online)
		return 0;
	return sd_bus_error_setf(error, ISLED_ERROR_OFFLINE, OFFLINE_MESSAGE,
	                         chip_of(controller)->name, status.last_error.text);
}

static void refuse(const struct pending_call *pending, size_t chip, int error)
{
	struct output_status status = { 0 };
	const char *reason = "the daemon is stopping, or a reload has removed the chip";

	if (chip != NO_CHIP)
		output_get_status(pending->service->runtime->output, chip, &status);
	if (error == -ETIMEDOUT)
		reason = "it did not answer in time";
	else if (status.last_error.text[0])
		reason = status.last_error.text;
	(void)sd_bus_reply_method_errorf(pending->call, ISLED_ERROR_OFFLINE, OFFLINE_MESSAGE,
	                                 pending->chip, reason);
}

static void on_done(void *userdata, const struct output_result *result)
{
	CLEANUP(free) struct pending_call *pending = userdata;
	bool stopping = result->error == -ECANCELED;
	size_t chip = stopping ? NO_CHIP
	                       : board_find_chip(pending->service->runtime->board, pending->chip);

	if (result->error < 0 || chip == NO_CHIP) {
		refuse(pending, chip, result->error);
		if (pending->undo && !stopping)
			pending->undo(pending);
	} else {
		int r = pending->reply(pending, chip, result);

		if (r < 0)
			(void)sd_bus_reply_method_errno(pending->call, r, NULL);
	}
	LIST_UNLINK(pending->service->pending_calls, pending);
	sd_bus_message_unref(pending->call);
}

int pending_call_start(struct object *controller, sd_bus_message *call, enum output_job kind,
                       struct pending_call pending, sd_bus_error *error)
{
	CLEANUP(free) struct pending_call *kept = xmemdup(&pending, sizeof(pending));
	int r = output_request(runtime_of(controller)->output, controller->chip, kind, on_done,
	                       kept);

	if (r == -EBUSY)
		return sd_bus_error_set(
			error, ISLED_ERROR_LIMIT_EXCEEDED,
			"too many calls are waiting for the chips; wait for their replies");
	if (r < 0)
		return r;
	kept->service = controller->service;
	text_format(kept->chip, sizeof(kept->chip), "%s", chip_of(controller)->name);
	LIST_APPEND(controller->service->pending_calls, kept);
	TAKE(kept)->call = sd_bus_message_ref(call);
	return 1;
}
