/*
 * The hardware as the event loop sees it: chips that take scenes, each through its back end.
 *
 * No call waits for hardware. Every callback runs on the event loop, never inside one of these
 * calls. A chip is named by its index in the board of the last output_configure().
 */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/output/output-types.h"
#include "lib/board/diff.h"

/* The longest that a request or a sync takes to answer. */
#define OUTPUT_TIMEOUT (2500 * USEC_PER_MSEC)

struct output;

/* With `simulate`, every chip and GPIO line is a model. Block signals before this call. */
MUST_USE int output_new(sd_event *event, bool simulate, const struct output_events *events,
                        void *userdata, struct output **ret);

/* Sends nothing more. A stuck worker is left behind after a short wait. Accepts NULL. */
void output_free(struct output *output);

/* A same_hardware_fn, whose userdata is the output. */
bool output_is_same_hardware(void *output, size_t before, const struct board_chip *config);

/*
 * Sets the chips, at start and on each reload. A chip on the same hardware as before keeps its
 * shadow registers, GPIO lines and counters; a chip that is gone is shut down. New settings take
 * effect with the chip's next scene, and no chip is written to before its first. Missing hardware
 * is no error: that chip goes offline and is retried. On failure nothing has changed.
 */
MUST_USE int output_configure(struct output *output, const struct board_diff *diff);

/* The next three do not allocate. */

/* Stages a new scene for the chip. With `resend_all`, every register goes out again. */
void output_set_scene(struct output *output, size_t chip, const struct chip_scene *scene,
                      bool resend_all);

/*
 * Stages the scene's current and PWM values, to be sent at `time` unless output_set_scene() comes
 * first. A commit takes up to CHIP_QUEUED_FRAMES in order, and makes earlier ones due at once.
 */
void output_queue_frame(struct output *output, size_t chip, usec_t time,
                        const struct chip_scene *scene);

/* Hands the workers everything that is staged. */
void output_commit(struct output *output);

/*
 * Does a job after the committed scene has been sent, then calls `done` once. Fails with -EBUSY,
 * and no call, if too many requests are waiting.
 */
MUST_USE int output_request(struct output *output, size_t chip, enum output_job job,
                            output_done_fn done, void *userdata);

/*
 * Calls `done` once: when every chip has its committed scene, or at `timeout`. A chip that is
 * offline is retried a few times without delay, and then counts as done.
 */
MUST_USE int output_sync(struct output *output, usec_t timeout, output_done_fn done,
                         void *userdata);

/* Stops retries and polling before the system sleeps. */
void output_suspend(struct output *output);

/*
 * Sets every chip up from nothing, since it may have lost power, and resets the back-off. It needs
 * no output_suspend() before it, as a sleep may come unannounced.
 */
void output_resume(struct output *output);

void output_get_status(struct output *output, size_t index, struct output_status *status);

/*
 * For a simulated chip, gives each channel's average current now, in microamps. The array lasts
 * until the next call. NULL for a real chip.
 */
const double *output_get_simulated_light(struct output *output, size_t chip);
