/*
 * What the event loop and the bus workers share, under the host's lock.
 *
 * Each chip has a slot, which is either detached or attached to one bus. The loop finds the chip's
 * bus and GPIO lines, and attaches the slot (recovery.c). The bus's worker opens the chip, sets it
 * up and sends it scenes (chip-sequence.c). When the chip fails or the loop recalls it, the worker
 * detaches the slot. Start-up, a retry, a resume and a rewiring are all that one round trip.
 */
#pragma once

#include <sys/types.h>

#include "daemon/output/i2c/gpio-line.h"
#include "daemon/output/i2c/i2c-chip.h"
#include "daemon/output/output-chip.h"
#include "lib/util/list.h"

/*
 * After this many failures in a row, a chip gets a rising edge on SDB whether it answers or not,
 * unless that would blink another chip. The edge resets its I2C interface.
 */
#define FAILURES_BEFORE_SDB_RESET 6

/* All the chips, buses and GPIO lines of one back end. */
struct wiring {
	struct output_host *host;
	struct i2c_platform *platform;
	struct bus_slot *slots; /* set by the loop. Removed chips stay until they are detached */
	struct bus *buses;      /* the loop's own */
	struct line_pool pool;
	unsigned rising_count; /* of the SDB lines that are being raised */
};

/* One adapter and its worker thread. */
struct bus {
	struct wiring *wiring;
	char node[ADAPTER_NODE_SIZE]; /* or a simulated bus's name */
	pthread_t thread;
	pthread_cond_t wake;

	/* Under the lock. */
	uint64_t last_turn;
	bool in_transfer, stopping;

	/* The loop's own. */
	struct bus *next;
	unsigned references;
	bool has_mail, joined;
	sd_event_source *unplug_watch;
	ino_t inode;
};

enum stage {
	STAGE_DETACHED, /* no worker has it */
	STAGE_OPENING,  /* its address is yet to be claimed, and it is shut down if SDB is low */
	STAGE_WAITING,  /* for SDB and its slaves, then for its first scene to go out */
	STAGE_RUNNING,
};

/* What a worker has to tell the loop. */
struct worker_events {
	bool started; /* it has reached STAGE_RUNNING */
	bool detached;
	int error; /* why it was detached; 0 if it was recalled */
	struct problem problem;
};

struct bus_slot {
	struct wiring *wiring;
	struct output_chip *output;
	void *part;
	struct i2c_chip chip; /* the worker's, and the loop's only while the slot is detached */

	/* Set by the loop. The bus and the lines change only while the slot is detached. */
	struct bus_slot *next;
	struct bus *bus;
	struct gpio_line *lines[LINE_ROLES];
	struct bus_slot *master;
	struct bus_slot
		*cascade;  /* the first master of its cascade, which may be itself; or NULL */
	unsigned failures; /* in a row */
	bool recalled;     /* it is to be detached, and attached again at once */
	bool removed;      /* it is to be shut down, and detached for good */

	/* Under the lock. */
	enum stage stage;
	uint64_t turn;   /* of the slots that have work, the bus serves the lowest turn first */
	bool start_due;  /* its scene is applied, and waits to start with its cascade */
	usec_t deadline; /* of a wait for other chips */
	bool intb_low;   /* even after its pins were read */
	double reserved; /* microamps of the board's budget; see supply.h */
	struct worker_events events;
	struct traffic traffic;
};

static inline void bus_wake(struct bus *bus)
{
	pthread_cond_signal(&bus->wake);
}

/* Hold the lock for the rest. */

void bus_wake_all(const struct wiring *wiring);

/* Waits for a wake-up or the deadline, which may be USEC_NEVER. False once it has passed. */
bool bus_wait(struct bus *bus, usec_t deadline);

static inline bool slot_is_on(const struct bus_slot *slot, const struct bus *bus)
{
	return slot->stage != STAGE_DETACHED && slot->bus == bus;
}

/* Wakes its worker, if it has one. */
void slot_wake(const struct bus_slot *slot);

/* Detaches the slot and tells the loop. `problem` goes with a negative `error`. */
void slot_detach(struct bus_slot *slot, int error, const struct problem *problem);

/* Has the chip set up from nothing, on whatever bus and lines its names lead to by then. */
void slot_recall(struct bus_slot *slot);
