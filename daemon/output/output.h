/*
 * The hardware as the event loop sees it: chips that take scenes.
 *
 * Behind it each I2C bus has a worker thread. Nothing here waits for a bus, and every callback runs
 * on the event loop, never inside one of these calls. A chip is its index in the last
 * output_configure().
 */
#pragma once

#include <systemd/sd-event.h>

#include "lib/board/diff.h"
#include "lib/util/problem.h"

/* The longest that a request or a sync takes to answer. */
#define OUTPUT_TIMEOUT (2500 * USEC_PER_MSEC)

struct output;

struct output_status {
	bool online;               /* true until the first attempt has failed */
	struct problem last_error; /* empty while online */
	uint64_t frames, dropped;  /* scenes sent, and scenes overtaken before they were */
	uint64_t messages, bytes;  /* on the wire, address bytes included */
	uint64_t errors, recoveries;
	usec_t busy; /* time spent in transfers */
};

struct output_events {
	/* The chip went offline, came back, or has a new last_error. */
	void (*status_changed)(void *userdata, size_t chip);
	/* An input pin of the chip settled at a new level. */
	void (*pin_changed)(void *userdata, size_t chip, unsigned channel, bool level);
	/* V_BM rose: the marked channel's breath has just gone dark. */
	void (*breath_ended)(void *userdata, size_t chip);
};

enum output_job {
	OUTPUT_JOB_SYNC, /* nothing more than the scene */
	OUTPUT_JOB_READ_PINS,
	OUTPUT_JOB_DIAGNOSE, /* the scene shows again afterwards */
};

struct output_result {
	/* 0, -EHOSTDOWN if the chip is offline or removed, -ETIMEDOUT, or -ECANCELED by
	 * output_free().
	 */
	int error;
	uint8_t pin_levels;
	const struct channel_fault *faults; /* by channel; it lasts as long as the callback */
};

typedef void (*output_done_fn)(void *userdata, const struct output_result *result);

/* With `simulate`, every chip and GPIO line is a model. Block signals before this call. */
MUST_USE int output_new(sd_event *event, bool simulate, const struct output_events *events,
                        void *userdata, struct output **ret);

/* Sends nothing more. A stuck worker is left behind after a short wait. Accepts NULL. */
void output_free(struct output *output);

/* A same_hardware_fn, whose userdata is the output. */
bool output_is_same_hardware(void *output, size_t before, const struct board_chip *chip);

/*
 * Sets the chips, at start and on each reload. One on the same hardware as before
 * keeps its shadow, lines and counters; one that is gone is shut down. New settings take effect
 * with the chip's next scene, and no chip is written to before its first. Missing hardware is not
 * an error here: that chip goes offline and is retried. On failure nothing has changed.
 */
MUST_USE int output_configure(struct output *output, const struct board_diff *diff);

/* Replaces the chip's scene. With `resend_all`, every register goes out again. Does not allocate.
 */
void output_set_scene(struct output *output, size_t chip, const struct chip_scene *scene,
                      bool resend_all);

/*
 * From that time on, the chip has this scene's current and PWM, unless output_set_scene() comes
 * first. Takes up to CHIP_QUEUED_FRAMES for a commit, in order; those of earlier commits then count
 * as due.
 */
void output_queue_frame(struct output *output, size_t chip, usec_t time,
                        const struct chip_scene *scene);

/* Hands the workers every scene since the last commit, at once. Does not allocate. */
void output_commit(struct output *output);

/* Does a job once the committed scene is out. Calls `done` once, unless it fails (-EBUSY: too
 * many). */
MUST_USE int output_request(struct output *output, size_t chip, enum output_job job,
                            output_done_fn done, void *userdata);

/*
 * Calls `done` once, when every chip has its committed scene or has failed a few more tries at
 * once, or at `timeout`.
 */
MUST_USE int output_sync(struct output *output, usec_t timeout, output_done_fn done,
                         void *userdata);

/*
 * Before sleep, stops retries and polling. After it, takes every chip for one that may have lost
 * power: its next scene sets it up from nothing, SDB order included, and back-off starts afresh.
 * output_resume() also stands alone, for a sleep that nobody announced.
 */
void output_suspend(struct output *output);
void output_resume(struct output *output);

void output_get_status(struct output *output, size_t chip, struct output_status *status);

/*
 * For a simulated chip, gives each channel's average current now, in microamps. The array lasts
 * until the next call. NULL for a real chip.
 */
const double *output_get_simulated_light(struct output *output, size_t chip);
