#include "daemon/output/i2c/worker.h"

#include <errno.h>
#include <sys/stat.h>

#include "daemon/output/i2c/chip-sequence.h"
#include "daemon/output/i2c/shared-wires.h"
#include "lib/util/clock.h"
#include "lib/util/memory.h"
#include "lib/util/thread.h"

#define STOP_TIMEOUT (300 * USEC_PER_MSEC)

static bool goes_before(const struct bus_slot *a, const struct step *a_step,
                        const struct bus_slot *b, const struct step *b_step)
{
	return a_step->urgency != b_step->urgency ? a_step->urgency > b_step->urgency
	                                          : a->turn < b->turn;
}

/* Runs one step for the chip that has waited longest, or sleeps until there may be one. */
static void take_turn(struct bus *bus)
{
	const struct step *chosen_step = NULL;
	struct bus_slot *chosen = NULL;
	usec_t now = clock_now(), deadline = USEC_NEVER;
	struct problem problem;

	if (sdb_is_rising_on(bus)) {
		(void)bus_wait(bus, USEC_NEVER);
		return;
	}
	LIST_EACH(slot, bus->wiring->slots) {
		if (!slot_is_on(slot, bus))
			continue;

		usec_t next_frame = mailbox_post_due(slot->output->mailbox, now);
		const struct step *step = chip_sequence_next(slot, &deadline);

		deadline = MIN(deadline, next_frame);
		if (step && (!chosen || goes_before(slot, step, chosen, chosen_step))) {
			chosen = slot;
			chosen_step = step;
		}
	}
	if (!chosen) {
		(void)bus_wait(bus, deadline);
		return;
	}
	chosen->turn = ++bus->last_turn;

	int r = chosen_step->run(chosen, &problem);

	if (r < 0)
		slot_detach(chosen, r, &problem);
}

static void *run_worker(void *userdata)
{
	struct bus *bus = userdata;

	(void)pthread_setname_np(pthread_self(), "isledd-bus");
	host_lock(bus->wiring->host);
	while (!bus->stopping)
		take_turn(bus);
	host_unlock(bus->wiring->host);
	return NULL;
}

static int start_worker(struct bus *bus)
{
	pthread_condattr_t clock;

	pthread_condattr_init(&clock);
	pthread_condattr_setclock(&clock, CLOCK_MONOTONIC);
	pthread_cond_init(&bus->wake, &clock);
	pthread_condattr_destroy(&clock);

	return thread_start(run_worker, bus, &bus->thread);
}

static void ask_to_stop(struct bus *bus)
{
	bus->unplug_watch = sd_event_source_disable_unref(bus->unplug_watch);
	host_lock(bus->wiring->host);
	bus->stopping = true;
	host_unlock(bus->wiring->host);
	bus_wake(bus);
}

static int on_node_changed(sd_event_source *source, const struct inotify_event *event UNUSED,
                           void *userdata)
{
	struct bus *bus = userdata;
	struct stat status;

	if (stat(bus->node, &status) == 0 && status.st_ino == bus->inode)
		return 0;
	/* Not freed here: libsystemd 249 still uses an inotify source after its callback. */
	(void)sd_event_source_set_enabled(source, SD_EVENT_OFF);
	host_lock(bus->wiring->host);
	LIST_EACH(slot, bus->wiring->slots)
		if (slot->bus == bus)
			slot_recall(slot);
	host_unlock(bus->wiring->host);
	return 0;
}

/*
 * The kernel cannot finish removing an adapter while its node is open, and a still picture makes no
 * transfer that would tell us to close it. If the watch fails, the next transfer tells us.
 */
static void watch_for_unplug(struct bus *bus)
{
	struct stat status;

	if (bus->unplug_watch && sd_event_source_get_enabled(bus->unplug_watch, NULL) > 0)
		return;
	bus->unplug_watch = sd_event_source_disable_unref(bus->unplug_watch);
	if (stat(bus->node, &status) < 0)
		return;
	bus->inode = status.st_ino;
	if (sd_event_add_inotify(bus->wiring->host->event, &bus->unplug_watch, bus->node,
	                         IN_ATTRIB | IN_DELETE_SELF, on_node_changed, bus) < 0)
		log_debug("cannot watch %s; only a transfer will notice if it goes", bus->node);
}

static int bus_new(struct wiring *wiring, const char *node, struct bus **ret)
{
	CLEANUP(free) struct bus *bus = NEW(struct bus, 1);

	bus->wiring = wiring;
	memcpy(bus->node, node, sizeof(bus->node));

	int r = start_worker(bus);

	if (r < 0)
		return r;
	LIST_APPEND(wiring->buses, bus);
	*ret = TAKE(bus);
	return 0;
}

int bus_find(struct wiring *wiring, const char *name, struct bus **ret, struct problem *problem)
{
	char node[ADAPTER_NODE_SIZE] = "";
	struct bus *bus = wiring->buses;
	int r = wiring->platform->find_bus(name, node, problem);

	if (r < 0)
		return r;
	while (bus && strcmp(bus->node, node) != 0)
		bus = bus->next;
	if (!bus && (r = bus_new(wiring, node, &bus)) < 0)
		return problem_set(problem, r, "cannot start a thread for %s: %s", node,
		                   strerror(-r));
	if (wiring->platform->has_device_nodes)
		watch_for_unplug(bus);
	bus->references++;
	*ret = bus;
	return 0;
}

void bus_unref(struct bus *bus)
{
	if (!bus || --bus->references > 0)
		return;
	/* With no chip left the worker is idle, so this does not wait for a transfer. */
	if (!bus->joined) {
		ask_to_stop(bus);
		(void)pthread_join(bus->thread, NULL);
	}
	LIST_UNLINK(bus->wiring->buses, bus);
	pthread_cond_destroy(&bus->wake);
	free(bus);
}

bool bus_stop_all(struct wiring *wiring)
{
	struct timespec until = clock_to_timespec(clock_read(CLOCK_REALTIME) + STOP_TIMEOUT);
	bool all_stopped = true;

	LIST_EACH(bus, wiring->buses)
		ask_to_stop(bus);
	LIST_EACH(bus, wiring->buses) {
		bus->joined = pthread_timedjoin_np(bus->thread, NULL, &until) == 0;
		if (!bus->joined) {
			log_warning("%s is stuck in a transfer; not waiting for it", bus->node);
			(void)pthread_detach(bus->thread);
			all_stopped = false;
		}
	}
	return all_stopped;
}
