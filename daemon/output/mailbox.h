/*
 * What the event loop and a worker thread pass each other about one chip: the newest scene, queued
 * frames, a new configuration, jobs and their results. A scene replaces one that was not yet taken.
 *
 * Hold the output's lock for every call but the first two. Only mailbox_new() and
 * mailbox_copy_faults() allocate.
 */
#pragma once

#include "daemon/output/output-types.h"
#include "lib/board/board-chip.h"

struct mailbox;

/* Frames that wait for their time. */
struct frame_queue {
	size_t next, count;
	usec_t times[CHIP_QUEUED_FRAMES];
	uint8_t *frames; /* one after another, each of chip_frame_size() */
};

/* Stands for a job and for the scene that has to be sent before it. */
struct ticket {
	enum output_job job;
	uint64_t job_number, scene_number;
};

struct mailbox *mailbox_new(const struct board_chip *config);
void mailbox_free(struct mailbox *mailbox);

/* The loop's side. */

/* Also discards the queued frames. */
void mailbox_post_scene(struct mailbox *mailbox, const struct chip_scene *scene);
/* Makes the earlier frames due at once, and takes these. `queue` comes back empty. */
void mailbox_post_frames(struct mailbox *mailbox, struct frame_queue *queue);
/* Swaps `config` for an old one, whose settings are then the caller's to clear. */
void mailbox_post_config(struct mailbox *mailbox, struct board_chip *config);
/* Has the scene sent again with every register, which restarts the chip's program. */
void mailbox_resend_all(struct mailbox *mailbox);

struct ticket mailbox_ask(struct mailbox *mailbox, enum output_job job);
bool mailbox_is_done(const struct mailbox *mailbox, const struct ticket *ticket);
void mailbox_cancel_jobs(struct mailbox *mailbox);
uint8_t mailbox_pin_levels(const struct mailbox *mailbox);
struct channel_fault *mailbox_copy_faults(const struct mailbox *mailbox); /* free it */
void mailbox_get_counts(const struct mailbox *mailbox, struct output_status *status);

/* The worker's side. */

/* Posts the queued frames that are due, and returns the time of the next or USEC_NEVER. */
usec_t mailbox_post_due(struct mailbox *mailbox, usec_t now);
/* Replaced scenes count as dropped only while the chip is running. */
void mailbox_set_running(struct mailbox *mailbox, bool running);

bool mailbox_has_scene(const struct mailbox *mailbox);
bool mailbox_has_new_scene(const struct mailbox *mailbox);
/* The chip_scene_load() of the newest scene, taken or not. */
double mailbox_load(const struct mailbox *mailbox);
/* Whether a scene that restarts the chip's program has yet to be applied. */
bool mailbox_has_restart(const struct mailbox *mailbox);

/* Swaps `config` for the posted one, if there is one. */
void mailbox_take_config(struct mailbox *mailbox, struct board_chip *config);
/* Returns whether every register is to be sent again, and clears that wish. */
bool mailbox_take_resend_all(struct mailbox *mailbox);
void mailbox_take_scene(struct mailbox *mailbox, struct chip_scene *scene);
/* The taken scene is in the chip's registers, though its program may not have started. */
void mailbox_mark_applied(struct mailbox *mailbox);
/* The taken scene shows. */
void mailbox_mark_shown(struct mailbox *mailbox);

/* The jobs that no untaken scene comes before, as a mask with bit `enum output_job`. */
unsigned mailbox_ready_jobs(const struct mailbox *mailbox);
/* Returns mailbox_ready_jobs(), which mailbox_finish_jobs() then marks as done. */
unsigned mailbox_take_jobs(struct mailbox *mailbox);
void mailbox_finish_jobs(struct mailbox *mailbox, uint8_t pin_levels,
                         const struct channel_fault *faults);
