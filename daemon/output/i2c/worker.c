#include "daemon/output/i2c/worker.h"

#include <errno.h>

#include "daemon/output/i2c/chip-sequence.h"
#include "lib/util/clock.h"
#include "lib/util/memory.h"

#define STOP_TIMEOUT (300 * USEC_PER_MSEC)
#define STACK_SIZE ((size_t)256 * 1024)

void bus_wake_all(struct output *output)
{
	struct device *device;

	TAILQ_FOREACH(device, &output->devices, in_board)
		if (device->stage != STAGE_DETACHED)
			bus_wake(device->bus);
}

bool bus_wait(struct bus *bus, usec_t deadline)
{
	if (deadline == USEC_NEVER)
		return pthread_cond_wait(&bus->wake, &bus->output->lock) == 0;

	struct timespec until = clock_to_timespec(deadline);

	return pthread_cond_timedwait(&bus->wake, &bus->output->lock, &until) == 0;
}

/* Serves the first device that has something to do, which then goes to the back of the queue. */
static void take_turn(struct bus *bus)
{
	const struct step *chosen_step = NULL;
	struct device *device, *chosen = NULL;
	usec_t now = clock_now(), deadline = USEC_NEVER;

	TAILQ_FOREACH(device, &bus->queue, in_queue) {
		const struct line *sdb = device->lines[LINE_SDB];

		if (sdb && sdb->rising) {
			(void)bus_wait(bus, USEC_NEVER);
			return;
		}

		usec_t next_frame = device_post_due(device, now);

		deadline = MIN(deadline, next_frame);

		const struct step *step = step_next(device, &deadline);

		if (step && (!chosen || step->urgency > chosen_step->urgency)) {
			chosen = device;
			chosen_step = step;
		}
	}
	if (!chosen) {
		(void)bus_wait(bus, deadline);
		return;
	}
	TAILQ_REMOVE(&bus->queue, chosen, in_queue);
	TAILQ_INSERT_TAIL(&bus->queue, chosen, in_queue);
	chosen_step->run(chosen);
}

static void *run_worker(void *userdata)
{
	struct bus *bus = userdata;

	(void)pthread_setname_np(pthread_self(), "isledd-bus");
	output_lock(bus->output);
	while (!bus->stopping)
		take_turn(bus);
	output_unlock(bus->output);
	return NULL;
}

static int start_worker(struct bus *bus)
{
	pthread_condattr_t clock;
	pthread_attr_t attributes;

	pthread_condattr_init(&clock);
	pthread_condattr_setclock(&clock, CLOCK_MONOTONIC);
	pthread_cond_init(&bus->wake, &clock);
	pthread_condattr_destroy(&clock);

	pthread_attr_init(&attributes);
	(void)pthread_attr_setstacksize(&attributes, STACK_SIZE);

	int r = -pthread_create(&bus->thread, &attributes, run_worker, bus);

	pthread_attr_destroy(&attributes);
	return r;
}

static void ask_to_stop(struct bus *bus)
{
	bus->unplug_watch = sd_event_source_disable_unref(bus->unplug_watch);
	output_lock(bus->output);
	bus->stopping = true;
	output_unlock(bus->output);
	bus_wake(bus);
}

static int on_node_changed(sd_event_source *source, const struct inotify_event *event,
                           void *userdata)
{
	struct bus *bus = userdata;
	struct device *device;
	struct stat status;

	(void)event;
	if (stat(bus->node, &status) == 0 && status.st_ino == bus->inode)
		return 0;
	/* Only switched off: libsystemd 249 uses an inotify source after its callback has freed it.
	 */
	(void)sd_event_source_set_enabled(source, SD_EVENT_OFF);
	output_lock(bus->output);
	TAILQ_FOREACH(device, &bus->output->devices, in_board)
		if (device->bus == bus)
			device_recall(device);
	output_unlock(bus->output);
	return 0;
}

/*
 * The kernel cannot finish removing an adapter while its node is open, and a still picture makes no
 * transfer that would tell us to close it. Without the watch, the next transfer does.
 */
static void watch_for_unplug(struct bus *bus)
{
	struct stat status;

	if (bus->unplug_watch && sd_event_source_get_enabled(bus->unplug_watch, NULL) > 0)
		return;
	bus->unplug_watch = sd_event_source_disable_unref(bus->unplug_watch);
	if (bus->simulated || stat(bus->node, &status) < 0)
		return;
	bus->inode = status.st_ino;
	if (sd_event_add_inotify(bus->output->event, &bus->unplug_watch, bus->node,
	                         IN_ATTRIB | IN_DELETE_SELF, on_node_changed, bus) < 0)
		log_debug("cannot watch %s; only a transfer will notice if it goes", bus->node);
}

static int bus_new(struct output *output, const char *node, bool simulated, struct bus **ret)
{
	CLEANUP(free) struct bus *bus = NEW(struct bus, 1);

	bus->output = output;
	bus->simulated = simulated;
	memcpy(bus->node, node, sizeof(bus->node));
	TAILQ_INIT(&bus->queue);

	int r = start_worker(bus);

	if (r < 0)
		return r;
	LIST_INSERT_HEAD(&output->buses, bus, in_hw);
	*ret = TAKE(bus);
	return 0;
}

int bus_find(const struct device *device, struct bus **ret, struct problem *problem)
{
	char node[ADAPTER_NODE_SIZE] = "";
	struct bus *bus;
	int r;

	if (device->simulated)
		text_format(node, sizeof(node), "%s", device->config.bus);
	else if ((r = adapter_find(device->config.bus, node, problem)) < 0)
		return r;

	LIST_FOREACH(bus, &device->output->buses, in_hw)
		if (strcmp(bus->node, node) == 0)
			break;
	if (!bus && (r = bus_new(device->output, node, device->simulated, &bus)) < 0)
		return problem_set(problem, r, "cannot start a thread for %s: %s", node,
		                   strerror(-r));
	watch_for_unplug(bus);
	bus->references++;
	*ret = bus;
	return 0;
}

void bus_unref(struct bus *bus)
{
	if (!bus || --bus->references > 0)
		return;
	/* With no device left the worker is idle, so this does not wait for a transfer. */
	if (!bus->joined) {
		ask_to_stop(bus);
		(void)pthread_join(bus->thread, NULL);
	}
	LIST_REMOVE(bus, in_hw);
	pthread_cond_destroy(&bus->wake);
	free(bus);
}

bool bus_stop_all(struct output *output)
{
	struct timespec until = clock_to_timespec(clock_read(CLOCK_REALTIME) + STOP_TIMEOUT);
	bool all_stopped = true;
	struct bus *bus;

	LIST_FOREACH(bus, &output->buses, in_hw)
		ask_to_stop(bus);
	LIST_FOREACH(bus, &output->buses, in_hw) {
		bus->joined = pthread_timedjoin_np(bus->thread, NULL, &until) == 0;
		if (!bus->joined) {
			log_warning("%s is stuck in a transfer; not waiting for it", bus->node);
			(void)pthread_detach(bus->thread);
			all_stopped = false;
		}
	}
	return all_stopped;
}
