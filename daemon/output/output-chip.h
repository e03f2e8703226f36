/* The event loop's side of one chip, the same on every back end. */
#pragma once

#include "daemon/output/host.h"
#include "daemon/output/mailbox.h"
#include "lib/util/log.h"

struct backend;

/* What the next output_commit() moves to the mailbox. */
struct staged {
	struct chip_scene *scene;
	struct frame_queue queue;
	struct board_chip config; /* goes with the next scene */
	bool has_scene, has_config, resend_all;
};

/* A back end puts this first in its own struct for a chip. */
struct output_chip {
	struct output_host *host;
	struct backend *backend;
	struct mailbox *mailbox;
	struct board_chip config; /* set by the loop */

	/* The loop's own. */
	size_t index; /* among the board's chips */
	struct staged staged;
	bool online;
	bool awaits_retry; /* the back end sets it while it backs off after a failure */
	bool leaving;      /* it counts in the host's leaving_count */
	struct problem last_error;
	uint64_t recoveries;
	struct log_limit log_limit;
	bool logged_offline;
};

void output_chip_init(struct output_chip *chip, struct output_host *host, struct backend *backend,
                      const struct board_chip *config);
void output_chip_clear(struct output_chip *chip);

/* These log a change and call status_changed. `place` says where the chip is, for the log. */
void output_chip_set_online(struct output_chip *chip, const char *place);
void output_chip_set_offline(struct output_chip *chip, const char *place,
                             const struct problem *problem);

/* With the lock held: moves what is staged to the mailbox. False if nothing was staged. */
bool output_chip_post(struct output_chip *chip);

/* With the lock held, for a worker: the scene that it took from the mailbox now shows. */
void output_chip_mark_shown(struct output_chip *chip);
