#include "daemon/output/requests.h"

#include <errno.h>

#include "daemon/output/backend.h"
#include "lib/util/list.h"
#include "lib/util/memory.h"
#include "lib/util/timer.h"

#define MAX_REQUESTS 1024
#define SYNC_RETRIES 3

/* What a request waits for on one chip. */
struct goal {
	struct output_chip *chip; /* NULL if it was offline for a job, or has left the board */
	struct ticket ticket;
	unsigned retries;
};

struct request {
	struct request *next;
	struct requests *owner;
	struct request_spec spec;
	sd_event_source *timeout;
	size_t goal_count;
	struct goal goals[];
};

static void answer(struct request *request, const struct output_result *result)
{
	struct output_host *host = request->owner->host;

	LIST_UNLINK(request->owner->list, request);
	host_lock(host);
	host->request_count--;
	host_unlock(host);
	sd_event_source_disable_unref(request->timeout);
	request->spec.done(request->spec.userdata, result);
	free(request);
}

static int on_timeout(sd_event_source *source UNUSED, uint64_t now UNUSED, void *userdata)
{
	answer(userdata, &(struct output_result){ .error = -ETIMEDOUT });
	return 0;
}

/* Sleep and exit cannot wait for the back-off, yet a brief fault must not leave a chip lit. */
static bool keep_trying(struct goal *goal)
{
	if (!goal->chip->awaits_retry)
		return true;
	if (goal->retries == SYNC_RETRIES)
		return false;
	goal->retries++;
	goal->chip->backend->ops->retry(goal->chip);
	return true;
}

static bool board_is_done(struct request *request)
{
	bool waiting = request->owner->host->leaving_count > 0;

	for (size_t i = 0; i < request->goal_count; i++) {
		struct goal *goal = &request->goals[i];

		if (goal->chip && !mailbox_is_done(goal->chip->mailbox, &goal->ticket))
			waiting |= keep_trying(goal);
	}
	return !waiting;
}

/* The caller frees the result's faults. */
static bool job_is_done(const struct goal *goal, struct output_result *result)
{
	if (!goal->chip || !goal->chip->online) {
		result->error = -EHOSTDOWN;
		return true;
	}
	if (!mailbox_is_done(goal->chip->mailbox, &goal->ticket))
		return false;
	result->pin_levels = mailbox_pin_levels(goal->chip->mailbox);
	if (goal->ticket.job == OUTPUT_JOB_DIAGNOSE)
		result->faults = mailbox_copy_faults(goal->chip->mailbox);
	return true;
}

/* A request that a callback adds waits for the next update, so that the loop gets its turn. */
void requests_update(struct requests *requests)
{
	struct request *request = requests->list;

	for (unsigned left = requests->host->request_count; left > 0; left--) {
		struct request *next = request->next;
		struct output_result result = { 0 };

		host_lock(requests->host);
		bool done = request->spec.whole_board ? board_is_done(request)
		                                      : job_is_done(&request->goals[0], &result);
		host_unlock(requests->host);

		if (done)
			answer(request, &result);
		free((void *)result.faults);
		request = next;
	}
}

void requests_forget_chip(struct requests *requests, const struct output_chip *chip)
{
	LIST_EACH(request, requests->list)
		for (size_t i = 0; i < request->goal_count; i++)
			if (request->goals[i].chip == chip)
				request->goals[i].chip = NULL;
}

void requests_cancel(struct requests *requests)
{
	while (requests->list)
		answer(requests->list, &(struct output_result){ .error = -ECANCELED });
}

int requests_add(struct requests *requests, const struct request_spec *spec,
                 struct output_chip *const *chips, size_t count)
{
	struct output_host *host = requests->host;

	/* A sync has a higher limit, so that a flood of jobs cannot hold up sleep or exit. */
	if (host->request_count >= (spec->whole_board ? 2 * MAX_REQUESTS : MAX_REQUESTS))
		return -EBUSY;

	struct request *request = xcalloc(1, sizeof(*request) + count * sizeof(struct goal));

	*request = (struct request){ .owner = requests, .spec = *spec, .goal_count = count };

	int r = timer_new(host->event, on_timeout, request, &request->timeout);

	if (r < 0) {
		free(request);
		return r;
	}
	timer_set(request->timeout, clock_now() + spec->timeout);

	host_lock(host);
	for (size_t i = 0; i < count; i++) {
		if (!chips[i]->online && !spec->whole_board)
			continue;
		request->goals[i].chip = chips[i];
		request->goals[i].ticket = mailbox_ask(chips[i]->mailbox, spec->job);
		if (spec->job != OUTPUT_JOB_SYNC)
			chips[i]->backend->ops->wake(chips[i]);
	}
	host->request_count++;
	host_unlock(host);

	LIST_APPEND(requests->list, request);
	host_wake_loop(host);
	return 0;
}
