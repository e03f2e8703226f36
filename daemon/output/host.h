/*
 * What the output lends its back ends: the event loop, and one lock.
 *
 * The lock guards everything that both the loop and a worker thread see. Nobody holds it during
 * I/O, so a stuck bus holds up no other thread. A field marked "set by the loop" changes only on
 * the loop and under the lock, so the loop may read it without the lock.
 */
#pragma once

#include <pthread.h>
#include <sys/eventfd.h>
#include <systemd/sd-event.h>

#include "daemon/output/output-types.h"

struct output_host {
	pthread_mutex_t lock;
	int wake_fd;
	unsigned request_count; /* unanswered ones; set by the loop */

	/* The loop's own. */
	sd_event *event;
	struct output_events events;
	void *userdata;
	bool suspended;
	unsigned leaving_count; /* removed chips that are still being shut down */
};

static inline void host_lock(struct output_host *host)
{
	pthread_mutex_lock(&host->lock);
}

static inline void host_unlock(struct output_host *host)
{
	pthread_mutex_unlock(&host->lock);
}

/* Makes the loop update every back end and request. Any thread may call it. */
static inline void host_wake_loop(struct output_host *host)
{
	(void)eventfd_write(host->wake_fd, 1);
}
