#include "daemon/output/i2c/requests.h"

#include <errno.h>

#include "daemon/output/i2c/worker.h"
#include "lib/util/memory.h"
#include "lib/util/timer.h"

#define MAX_REQUESTS 1024
#define SYNC_RETRIES 3

/* What a request waits for on one device. */
struct goal {
	struct device *device; /* NULL if it was offline for a job, or has left the board */
	uint64_t scene, job;
	unsigned retries;
};

struct request {
	TAILQ_ENTRY(request) in_hw;
	struct output *output;
	bool whole_board; /* a sync, for which a chip that stays offline is as good as done */
	enum output_job job;
	output_done_fn done;
	void *userdata;
	sd_event_source *timeout;
	size_t goal_count;
	struct goal goals[];
};

static void answer(struct request *request, const struct output_result *result)
{
	struct output *output = request->output;

	TAILQ_REMOVE(&output->requests, request, in_hw);
	output_lock(output);
	output->request_count--;
	output_unlock(output);
	sd_event_source_disable_unref(request->timeout);
	request->done(request->userdata, result);
	free(request);
}

static int on_timeout(sd_event_source *source, uint64_t now, void *userdata)
{
	(void)source;
	(void)now;
	answer(userdata, &(struct output_result){ .error = -ETIMEDOUT });
	return 0;
}

static bool is_lost(const struct goal *goal)
{
	return !goal->device || !goal->device->online;
}

static bool is_reached(const struct goal *goal, enum output_job job)
{
	const struct mailbox *mailbox = &goal->device->mailbox;

	return mailbox->shown >= goal->scene && mailbox->done[job] >= goal->job;
}

/* Sleep and exit cannot wait for the back-off, yet a passing fault must not leave a chip lit. */
static bool keep_trying(struct goal *goal)
{
	struct device *device = goal->device;

	if (device->stage != STAGE_DETACHED || device->news.came_back)
		return true;
	if (goal->retries == SYNC_RETRIES)
		return false;
	goal->retries++;
	device_recall(device);
	return true;
}

static bool board_is_done(struct request *request)
{
	const struct device *device;
	bool waiting = false;

	for (struct goal *goal = request->goals; goal < request->goals + request->goal_count;
	     goal++)
		if (goal->device && !is_reached(goal, OUTPUT_JOB_SYNC))
			waiting |= keep_trying(goal);
	if (waiting)
		return false;
	TAILQ_FOREACH(device, &request->output->devices, in_board)
		if (device->removed && device->online && device->stage != STAGE_DETACHED)
			return false;
	return true;
}

static bool is_done(struct request *request, struct output_result *result)
{
	const struct goal *goal = &request->goals[0];

	*result = (struct output_result){ 0 };
	if (request->whole_board)
		return board_is_done(request);
	if (is_lost(goal)) {
		result->error = -EHOSTDOWN;
		return true;
	}
	*result = goal->device->mailbox.result;
	return is_reached(goal, request->job);
}

/* Those that a callback adds wait for the next update, so that the loop gets its turn. */
void requests_update(struct output *output)
{
	struct request *request = TAILQ_FIRST(&output->requests);

	for (unsigned left = output->request_count; left > 0; left--) {
		struct request *next = TAILQ_NEXT(request, in_hw);
		struct output_result result;

		output_lock(output);
		bool done = is_done(request, &result);
		const struct device *device = done && request->job == OUTPUT_JOB_DIAGNOSE
		                                      ? request->goals[0].device
		                                      : NULL;
		CLEANUP(free)
		struct channel_fault *faults =
			device ? xmemdup(device->mailbox.faults,
		                         device->model->channels * sizeof(*faults))
			       : NULL;

		result.faults = faults;
		output_unlock(output);

		if (done)
			answer(request, &result);
		request = next;
	}
}

void requests_orphan(struct device *device)
{
	struct request *request;

	TAILQ_FOREACH(request, &device->output->requests, in_hw)
		for (size_t i = 0; i < request->goal_count; i++)
			if (request->goals[i].device == device)
				request->goals[i].device = NULL;
}

void requests_cancel(struct output *output)
{
	while (!TAILQ_EMPTY(&output->requests))
		answer(TAILQ_FIRST(&output->requests),
		       &(struct output_result){ .error = -ECANCELED });
}

/* The request is a template, for so many chips from `first`. */
static int add(const struct request *template, size_t first, usec_t timeout)
{
	struct output *output = template->output;
	CLEANUP(free)
	struct request *request =
		xcalloc(1, sizeof(*request) + template->goal_count * sizeof(struct goal));

	*request = *template;

	int r = timer_new(output->event, on_timeout, request, &request->timeout);

	if (r < 0)
		return r;
	timer_set(request->timeout, clock_now() + MIN(timeout, OUTPUT_TIMEOUT));

	output_lock(output);
	for (size_t i = 0; i < request->goal_count; i++) {
		struct device *device = output->chips[first + i];

		if (!device->online && !request->whole_board)
			continue;
		request->goals[i] =
			(struct goal){ .device = device, .scene = device->mailbox.posted };
		if (request->job != OUTPUT_JOB_SYNC) {
			request->goals[i].job = ++device->mailbox.asked[request->job];
			bus_wake_all(output);
		}
	}
	output->request_count++;
	output_unlock(output);

	TAILQ_INSERT_TAIL(&output->requests, request, in_hw);
	request = NULL;
	output_wake_loop(output);
	return 0;
}

int output_request(struct output *output, size_t chip, enum output_job job, output_done_fn done,
                   void *userdata)
{
	const struct chip_driver *driver = output->chips[chip]->model->driver;
	const struct request request = {
		.output = output, .job = job, .done = done, .userdata = userdata, .goal_count = 1
	};

	if ((job == OUTPUT_JOB_READ_PINS && !driver->read_pins) ||
	    (job == OUTPUT_JOB_DIAGNOSE && !driver->diagnose))
		return -EOPNOTSUPP;
	if (output->request_count >= MAX_REQUESTS)
		return -EBUSY;
	return add(&request, chip, OUTPUT_TIMEOUT);
}

/* It has room beyond the limit, so that no flood of other requests can hold up sleep or exit. */
int output_sync(struct output *output, usec_t timeout, output_done_fn done, void *userdata)
{
	const struct request request = {
		.output = output,
		.whole_board = true,
		.done = done,
		.userdata = userdata,
		.goal_count = output->chip_count,
	};

	return output->request_count >= 2 * MAX_REQUESTS ? -EBUSY : add(&request, 0, timeout);
}
