/*
 * A GPIO line that any number of chips share. The loop finds it and listens to its edges. Workers
 * request and drive it, since a line on an expander blocks as its bus does. It stays requested for
 * as long as a chip names it, because a released line has no certain level.
 */
#pragma once

#include "daemon/output/host.h"
#include "daemon/output/i2c/platform.h"

/* In the order of requesting: SDB last, so that a chip that lacks a line is not darkened. */
enum line_role {
	LINE_INTB,
	LINE_MARK,
	LINE_SDB,
	LINE_ROLES,
};

struct gpio_line {
	struct line_pool *pool;
	struct gpio_address address;
	enum line_role role;
	pthread_mutex_t io; /* held around calls that may block; taken before the host's lock */
	struct gpio *gpio;  /* set once, under both locks */

	/* Under the host's lock. */
	bool gone;    /* its GPIO chip was removed */
	bool enabled; /* SDB is high, and rose after its chips were shut down */
	bool rising;  /* the buses of its chips are to keep quiet */

	/* The loop's own. */
	struct gpio_line *next;
	unsigned references;
	sd_event_source *edges;
};

/* These run on the loop, without the lock. */
struct line_events {
	void (*edge)(void *userdata, struct gpio_line *line);
	void (*gone)(void *userdata, struct gpio_line *line);
};

/* The lines that are in use. */
struct line_pool {
	struct output_host *host;
	const struct i2c_platform *platform;
	const struct line_events *events;
	void *userdata;
	struct gpio_line *lines;
};

/* For the loop, without the lock. */

/* Gives a reference to the chip's line in that role, or NULL if it has none. */
MUST_USE int gpio_line_find(struct line_pool *pool, const struct board_chip *config, void *part,
                            enum line_role role, struct gpio_line **ret, struct problem *problem);
void gpio_line_unref(struct gpio_line *line); /* accepts NULL */

/* Listens to an input that a worker has requested. Accepts NULL. */
void gpio_line_listen(struct gpio_line *line);
void gpio_line_ignore(struct gpio_line *line);

bool gpio_line_specs_equal(const struct board_chip *a, const struct board_chip *b);

/* For workers, without the lock. */

/* Requests the line, or checks that it is still there. SDB goes low unless it is enabled. */
MUST_USE int gpio_line_prepare(struct gpio_line *line, void *part, struct problem *problem);
MUST_USE int gpio_line_raise(struct gpio_line *line, struct problem *problem);
bool gpio_line_is_low(struct gpio_line *line);
