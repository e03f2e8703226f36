/*
 * A GPIO line that any number of devices share. The loop finds it and listens to its edges. Workers
 * request and drive it, since a line on an expander blocks as its bus does. It stays requested for
 * as long as a device names it: a released line has no certain level.
 */
#pragma once

#include <pthread.h>
#include <sys/queue.h>
#include <systemd/sd-event.h>

#include "daemon/output/gpio/gpio.h"

struct device;

/* In the order of requesting: SDB last, so that a chip that lacks a line is not darkened. */
enum line_role {
	LINE_INTB,
	LINE_MARK,
	LINE_SDB,
	LINE_ROLES,
};

struct line {
	struct output *output;
	struct gpio_address address;
	enum line_role role;
	pthread_mutex_t io; /* held around calls that may block; taken before the main lock */
	struct gpio *gpio;  /* set once, under both locks */

	/* Under the main lock. */
	bool gone;    /* with its GPIO chip */
	bool enabled; /* SDB is high, and rose in the right order */
	bool rising;  /* the buses of its chips are to keep quiet */

	/* The loop's own. */
	LIST_ENTRY(line) in_hw;
	unsigned references;
	sd_event_source *edges;
};

/* For the loop, without the lock. */

/* Gives a reference to the line in that role, or NULL if the device has none. */
MUST_USE int line_find(const struct device *device, enum line_role role, struct line **ret,
                       struct problem *problem);
void line_unref(struct line *line); /* accepts NULL */

/* Listens to an input that a worker has requested, or stops listening. Both accept NULL. */
void line_listen(struct line *line);
void line_ignore(struct line *line);

bool line_specs_equal(const struct board_chip *a, const struct board_chip *b);

/* For workers, without the lock. */

/* Requests the line, or checks that it is still there. SDB goes low unless it is enabled. */
MUST_USE int line_prepare(struct line *line, const struct device *device, struct problem *problem);
MUST_USE int line_raise(struct line *line, struct problem *problem);
bool line_is_low(struct line *line);
