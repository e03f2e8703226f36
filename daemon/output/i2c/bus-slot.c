#include "daemon/output/i2c/bus-slot.h"

#include "lib/util/clock.h"

void bus_wake_all(const struct wiring *wiring)
{
	LIST_EACH(slot, wiring->slots)
		slot_wake(slot);
}

bool bus_wait(struct bus *bus, usec_t deadline)
{
	pthread_mutex_t *lock = &bus->wiring->host->lock;

	if (deadline == USEC_NEVER)
		return pthread_cond_wait(&bus->wake, lock) == 0;

	struct timespec until = clock_to_timespec(deadline);

	return pthread_cond_timedwait(&bus->wake, lock, &until) == 0;
}

void slot_wake(const struct bus_slot *slot)
{
	if (slot->stage != STAGE_DETACHED)
		bus_wake(slot->bus);
}

void slot_detach(struct bus_slot *slot, int error, const struct problem *problem)
{
	slot->stage = STAGE_DETACHED;
	slot->start_due = false;
	slot->events.detached = true;
	slot->events.error = error;
	if (error < 0) {
		slot->events.problem = *problem;
		slot->reserved = 0;
	}
	mailbox_set_running(slot->output->mailbox, false);
	host_wake_loop(slot->wiring->host);
	bus_wake_all(slot->wiring); /* others may be waiting for this chip */
}

void slot_recall(struct bus_slot *slot)
{
	slot->recalled = true;
	if (slot->stage != STAGE_DETACHED)
		bus_wake(slot->bus);
	else if (!slot->events.detached)
		slot_detach(slot, 0, NULL);
}
