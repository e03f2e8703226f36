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
	struct hw *hw;
	bool whole_board; /* a sync, for which a chip that stays offline is as good as done */
	enum hw_job job;
	hw_done_fn done;
	void *userdata;
	sd_event_source *timeout;
	size_t goal_count;
	struct goal goals[];
};

static void answer(struct request *request, const struct hw_result *result)
{
	struct hw *hw = request->hw;

	TAILQ_REMOVE(&hw->requests, request, in_hw);
	hw_lock(hw);
	hw->request_count--;
	hw_unlock(hw);
	sd_event_source_disable_unref(request->timeout);
	request->done(request->userdata, result);
	free(request);
}

static int on_timeout(sd_event_source *source, uint64_t now, void *userdata)
{
	(void)source;
	(void)now;
	answer(userdata, &(struct hw_result){ .error = -ETIMEDOUT });
	return 0;
}

static bool is_lost(const struct goal *goal)
{
	return !goal->device || !goal->device->online;
}

static bool is_reached(const struct goal *goal, enum hw_job job)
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
		if (goal->device && !is_reached(goal, HW_JOB_SYNC))
			waiting |= keep_trying(goal);
	if (waiting)
		return false;
	TAILQ_FOREACH(device, &request->hw->devices, in_board)
		if (device->removed && device->online && device->stage != STAGE_DETACHED)
			return false;
	return true;
}

static bool is_done(struct request *request, struct hw_result *result)
{
	const struct goal *goal = &request->goals[0];

	*result = (struct hw_result){ 0 };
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
void requests_update(struct hw *hw)
{
	struct request *request = TAILQ_FIRST(&hw->requests);

	for (unsigned left = hw->request_count; left > 0; left--) {
		struct request *next = TAILQ_NEXT(request, in_hw);
		struct hw_result result;

		hw_lock(hw);
		bool done = is_done(request, &result);
		hw_unlock(hw);

		if (done)
			answer(request, &result);
		request = next;
	}
}

void requests_orphan(struct device *device)
{
	struct request *request;

	TAILQ_FOREACH(request, &device->hw->requests, in_hw)
		for (size_t i = 0; i < request->goal_count; i++)
			if (request->goals[i].device == device)
				request->goals[i].device = NULL;
}

void requests_cancel(struct hw *hw)
{
	while (!TAILQ_EMPTY(&hw->requests))
		answer(TAILQ_FIRST(&hw->requests), &(struct hw_result){ .error = -ECANCELED });
}

/* The request is a template, for so many chips from `first`. */
static int add(const struct request *template, size_t first, usec_t timeout)
{
	struct hw *hw = template->hw;
	CLEANUP(free)
	struct request *request =
		xcalloc(1, sizeof(*request) + template->goal_count * sizeof(struct goal));

	*request = *template;

	int r = timer_new(hw->event, on_timeout, request, &request->timeout);

	if (r < 0)
		return r;
	timer_set(request->timeout, clock_now() + MIN(timeout, HW_TIMEOUT));

	hw_lock(hw);
	for (size_t i = 0; i < request->goal_count; i++) {
		struct device *device = hw->chips[first + i];

		if (!device->online && !request->whole_board)
			continue;
		request->goals[i] =
			(struct goal){ .device = device, .scene = device->mailbox.posted };
		if (request->job != HW_JOB_SYNC) {
			request->goals[i].job = ++device->mailbox.asked[request->job];
			bus_wake_all(hw);
		}
	}
	hw->request_count++;
	hw_unlock(hw);

	TAILQ_INSERT_TAIL(&hw->requests, request, in_hw);
	request = NULL;
	hw_wake_loop(hw);
	return 0;
}

int hw_request(struct hw *hw, size_t chip, enum hw_job job, hw_done_fn done, void *userdata)
{
	const struct chip_driver *driver = hw->chips[chip]->model->driver;
	const struct request request = {
		.hw = hw, .job = job, .done = done, .userdata = userdata, .goal_count = 1
	};

	if ((job == HW_JOB_READ_PINS && !driver->read_pins) ||
	    (job == HW_JOB_DIAGNOSE && !driver->diagnose))
		return -EOPNOTSUPP;
	if (hw->request_count >= MAX_REQUESTS)
		return -EBUSY;
	return add(&request, chip, HW_TIMEOUT);
}

/* It has room beyond the limit, so that no flood of other requests can hold up sleep or exit. */
int hw_sync(struct hw *hw, usec_t timeout, hw_done_fn done, void *userdata)
{
	const struct request request = {
		.hw = hw,
		.whole_board = true,
		.done = done,
		.userdata = userdata,
		.goal_count = hw->chip_count,
	};

	return hw->request_count >= 2 * MAX_REQUESTS ? -EBUSY : add(&request, 0, timeout);
}
