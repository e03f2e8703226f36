/*
 * A back end is one way to reach chips, such as i2c-dev or the simulator. To add one, write a
 * `struct backend_type` and give it a row in meson.build.
 *
 * Every operation runs on the event loop and must not block. A back end does its I/O on worker
 * threads, which take their work from each chip's mailbox and answer with host_wake_loop().
 */
#pragma once

#include "daemon/output/output-chip.h"
#include "lib/board/diff.h"

/* A back end puts this first in its own struct. */
struct backend {
	const struct backend_ops *ops;
};

struct backend_type {
	/* Whether this back end drives the chip. `simulate` is the daemon's --simulate. */
	bool (*drives)(const struct board_chip *config, bool simulate);
	/* Runs at start, even if the board has no such chip, so it must open nothing. */
	struct backend *(*create)(struct output_host *host);
};

/* The lock is not held, unless the operation says so. */
struct backend_ops {
	/* Makes a chip with output_chip_init(). Touches no hardware. */
	int (*add_chip)(struct backend *backend, const struct board_chip *config,
	                struct output_chip **ret);
	/* Shuts the chip down and frees it, now or in a later update(). */
	void (*remove_chip)(struct output_chip *chip);
	/* Whether `config`, which this back end drives too, leads to the same part. */
	bool (*is_same_hardware)(const struct output_chip *chip, const struct board_chip *config);
	/*
	 * Starts its new chips and updates those that it keeps. `chips` has one for each chip of
	 * diff->after, those of other back ends included, and each has its new config.
	 */
	void (*configure)(struct backend *backend, const struct board_diff *diff,
	                  struct output_chip *const *chips);
	/* Calls output_chip_post() for each of its chips, and wakes their workers. */
	void (*commit)(struct backend *backend);
	/* Acts on what its workers report, after host_wake_loop(). */
	void (*update)(struct backend *backend);
	/* Ends its threads and event sources. False if one is stuck; free() is then skipped. */
	bool (*stop)(struct backend *backend);
	void (*free)(struct backend *backend); /* with its chips */

	/* The rest are optional. */

	/* With the lock held: the mailbox has a job. Needed if a driver reads pins or diagnoses. */
	void (*wake)(struct output_chip *chip);
	/* With the lock held: ends the back-off. Needed if the back end sets awaits_retry. */
	void (*retry)(struct output_chip *chip);
	/* With the lock held: fills in messages, bytes, errors and busy. */
	void (*get_traffic)(const struct output_chip *chip, struct output_status *status);
	/* As the functions of output.h with these names. */
	void (*suspend)(struct backend *backend);
	void (*resume)(struct backend *backend);
	const double *(*get_simulated_light)(struct output_chip *chip);
};
