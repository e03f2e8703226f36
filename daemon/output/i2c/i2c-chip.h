/*
 * What the files behind hw.h share. A device is one chip of the board.
 *
 * A device is either with the event loop or on the queue of one bus, whose worker then owns its
 * `work`. The loop finds its adapter and lines and hands it over (recovery.c). The worker opens it,
 * sets it up and sends it scenes (steps.c), and hands it back when it fails or is recalled.
 * Start-up, a retry, a resume and a change of wiring are all that one round trip.
 *
 * One lock guards everything that both sides see, and nobody holds it during I/O. So a worker can
 * look at devices on other buses, as a shared SDB line and a cascade need, and a stuck bus holds up
 * nobody. Fields marked "set by the loop" change only on the loop and under the lock, so the loop
 * may read them without it.
 */
#pragma once

#include <pthread.h>
#include <sys/queue.h>

#include "daemon/output/i2c/line.h"
#include "daemon/output/i2c/pins.h"
#include "daemon/output/output.h"
#include "daemon/output/sim/simulator.h"
#include "lib/i2c/i2c-link.h"
#include "lib/util/log.h"

#define JOB_KINDS (OUTPUT_JOB_DIAGNOSE + 1)

/* How long a chip waits for one on another bus before it goes on alone. */
#define PARTNER_TIMEOUT (500 * USEC_PER_MSEC)

/*
 * After so many failures in a row, a chip gets a rising edge on SDB whether it answers or not,
 * unless that would blink another. The edge resets its I2C interface.
 */
#define FAILURES_BEFORE_SDB_RESET 6

enum stage {
	STAGE_DETACHED, /* with the event loop */
	STAGE_OPENING,  /* queued; to be claimed, and shut down if its SDB is low */
	STAGE_WAITING,  /* for SDB and its slaves, then for its first scene to go out */
	STAGE_RUNNING,
};

/* Currents and PWM values that wait for their time. */
struct later {
	size_t next, count;
	usec_t times[CHIP_QUEUED_FRAMES];
	uint8_t *frames; /* one after another, each of chip_frame_size() */
};

/* Scenes and jobs are numbered from 1, so "is it done yet" is a comparison. */
struct mailbox {
	struct chip_scene *scene;
	struct later later;
	uint64_t posted, taken, shown;
	uint64_t restart,
		applied; /* the last scene that restarts the engine, and the last applied */
	bool whole;
	bool has_settings; /* new ones, for the worker to take with the scene */
	struct chip_settings settings;
	unsigned max_transfer;

	uint64_t asked[JOB_KINDS], done[JOB_KINDS];
	struct output_result result;
	struct channel_fault *faults;
	bool intb_low; /* still, after the pins were read */
};

/* What a worker has to tell the loop. */
struct news {
	bool came_up, came_back;
	int error; /* why it came back; 0 if it was recalled */
};

struct work {
	struct chip chip;
	struct i2c_link port;
	struct channel_fault *faults;
	struct chip_scene *scene;
	uint64_t jobs[JOB_KINDS]; /* those that may run once `scene` is out */
	bool identified;          /* the part at the address may be written to */
	bool power_unchecked;     /* it has been written to since its power was last checked */
	usec_t next_power_check;  /* the earliest time for that */
};

struct device {
	struct output *output;
	const struct chip_model *model;
	uint8_t address;
	struct simulated_chip *simulated; /* NULL for a real chip */

	/* Set by the loop. The bus and the lines change only while it is detached. */
	TAILQ_ENTRY(device) in_board;
	struct board_chip config;
	struct device *master;
	struct device *cascade; /* the first master of its cascade, itself included, or NULL */
	struct bus *bus;
	struct line *lines[LINE_ROLES];
	unsigned failures; /* in a row */
	bool recalled;     /* it is to come back, and go out again at once */
	bool removed;      /* it is to be shut down, and come back for good */

	/* Under the lock. */
	TAILQ_ENTRY(device) in_queue;
	enum stage stage;
	bool start_due;  /* applied, and waiting to start with its cascade */
	usec_t deadline; /* of a wait for other chips */
	struct mailbox mailbox;
	struct news news;
	struct problem problem; /* goes with news.error */
	struct traffic traffic;
	uint64_t frames, dropped;

	struct work work;

	/* The loop's own. */
	size_t index;
	struct chip_scene *staged;
	struct later staged_later;
	bool is_staged, staged_whole, reconfigured;
	bool online;
	struct problem last_error;
	uint64_t recoveries;
	sd_event_source *retry;
	struct log_limit log_limit;
	bool logged_offline;
	struct pins pins;
};

TAILQ_HEAD(device_list, device);

struct output {
	pthread_mutex_t lock;
	int news_fd;

	/* Set by the loop. */
	struct device_list devices; /* removed ones too, until they have come back */
	unsigned request_count;

	/* The loop's own. */
	sd_event *event;
	sd_event_source *news_source;
	struct output_events events;
	void *userdata;
	bool simulate, suspended;
	struct simulator *simulator;
	struct device **chips; /* by index */
	size_t chip_count;
	LIST_HEAD(, bus) buses;
	LIST_HEAD(, line) lines;
	TAILQ_HEAD(, request) requests;
};

static inline void output_lock(struct output *output)
{
	pthread_mutex_lock(&output->lock);
}

static inline void output_unlock(struct output *output)
{
	pthread_mutex_unlock(&output->lock);
}

/* Makes the loop look at every device and request. Any thread may call it. */
void output_wake_loop(struct output *output);

/* A new device is detached, and not yet on the board's list. */
MUST_USE int device_new(struct output *output, const struct board_chip *config,
                        struct device **ret);
void device_free(struct device *device); /* takes it off the list, if it has been put there */

/* The rest want the lock held. */

/* Whether it has not yet been opened, but soon will be. */
bool device_is_coming(const struct device *device);

/* Counts the mailbox's scene as a new one. */
void device_post(struct device *device);

/* Posts the later frames that are due by then, and returns the time of the next. */
usec_t device_post_due(struct device *device, usec_t now);

/* Sends its scene again in full, which restarts the chip's engine. */
void device_repost(struct device *device);

/* Tells the loop that a detached device has come back, with a negative errno or 0. */
void device_report_back(struct device *device, int error, const struct problem *problem);

/* Has it set up from nothing, on whatever adapter and lines its names lead to by then. */
void device_recall(struct device *device);

/* Whether a scene that restarts its engine has yet to be applied. */
static inline bool device_has_restart(const struct device *device)
{
	return device->mailbox.applied < device->mailbox.restart;
}
