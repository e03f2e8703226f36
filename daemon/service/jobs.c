/* Calls that are answered when a bus worker has done something. */
#include <errno.h>

#include "daemon/service/objects.h"

int job_check_online(struct object *controller, sd_bus_error *error)
{
	struct hw_status status;

	(void)controller_state(controller, &status);
	if (status.online)
		return 0;
	return sd_bus_error_setf(error, ISLED_ERROR_OFFLINE, "chip '%s' is offline: %s",
	                         chip_of(controller)->name, status.last_error.text);
}

static void on_done(void *userdata, const struct hw_result *result)
{
	CLEANUP(free) struct job *job = userdata;
	size_t chip = result->error == -ECANCELED
	                      ? NO_CHIP
	                      : board_find_chip(job->service->runtime->board, job->chip);

	if (result->error < 0 || chip == NO_CHIP)
		(void)sd_bus_reply_method_errorf(
			job->call, ISLED_ERROR_OFFLINE, "chip '%s' %s", job->chip,
			result->error == -ETIMEDOUT ? "did not answer in time"
						    : "has gone offline; see its LastError");
	if (chip != NO_CHIP)
		job->finish(job, chip, result);
	sd_bus_message_unref(job->call);
}

int job_start(struct object *controller, sd_bus_message *call, enum hw_job kind, struct job job,
              sd_bus_error *error)
{
	CLEANUP(free) struct job *kept = xmemdup(&job, sizeof(job));
	int r = hw_request(runtime_of(controller)->hw, controller->chip, kind, on_done, kept);

	if (r == -EBUSY)
		return sd_bus_error_set(
			error, ISLED_ERROR_LIMIT_EXCEEDED,
			"too many calls are waiting for the chips; wait for their replies");
	if (r < 0)
		return r;
	kept->service = controller->service;
	text_format(kept->chip, sizeof(kept->chip), "%s", chip_of(controller)->name);
	TAKE(kept)->call = sd_bus_message_ref(call);
	return 1;
}
