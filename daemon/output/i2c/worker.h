/* One adapter and its worker thread, which serves the devices on its queue in turn. */
#pragma once

#include <sys/stat.h>

#include "daemon/output/i2c/i2c-chip.h"
#include "lib/i2c/adapter.h"

struct bus {
	struct output *output;
	char node[ADAPTER_NODE_SIZE]; /* or a simulated bus's name */
	bool simulated;
	pthread_t thread;
	pthread_cond_t wake;

	/* Under the lock. */
	struct device_list queue;
	bool on_wire; /* the worker may be in a transfer */
	bool stopping;

	/* The loop's own. */
	LIST_ENTRY(bus) in_hw;
	unsigned references;
	bool has_mail, joined;
	sd_event_source *unplug_watch;
	ino_t inode;
};

/* For the loop, without the lock. */

/* Gives a reference to the bus that the device's configuration leads to now. */
MUST_USE int bus_find(const struct device *device, struct bus **ret, struct problem *problem);
void bus_unref(struct bus *bus); /* accepts NULL */

/* Stops every worker. False if one is stuck, and so may yet touch whatever it can reach. */
bool bus_stop_all(struct output *output);

/* For any thread. */

static inline void bus_wake(struct bus *bus)
{
	pthread_cond_signal(&bus->wake);
}

/* These want the lock held. */

void bus_wake_all(struct output *output);

/* Waits for a wake-up or the deadline, which may be USEC_NEVER. False once it has passed. */
bool bus_wait(struct bus *bus, usec_t deadline);
