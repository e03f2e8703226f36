/*
 * The engine turns bases and layers into a scene for each chip.
 *
 * It does no I/O and reads no clock. A call only records a change; engine_step() then draws it, and
 * says when it must run again. A refused call changes nothing. The errors are
 *
 *   -ENXIO unknown target    -ENOENT unknown effect      -ESRCH unknown cue    -EINVAL bad value
 *   -E2BIG over a limit      -EOPNOTSUPP not on this chip    -EACCES another user's layer
 */
#pragma once

#include <sys/types.h>

#include "daemon/engine/render/playback.h"

#define ENGINE_MAX_LAYERS 256
#define ENGINE_MAX_USER_LAYERS 224 /* from here on, only an admin adds one */

struct engine;

struct engine_events {
	/* With `whole`, every register is to be sent, whatever the chip is thought to hold. */
	void (*scene)(void *userdata, size_t chip, const struct chip_scene *scene, bool whole);
	/* Must not call the engine. */
	void (*layer_ended)(void *userdata, const char *name, const char *reason);
	/*
	 * From that time on, the chip has this scene's current and PWM, unless scene() comes first.
	 * A step gives at most CHIP_QUEUED_FRAMES, in order. With NULL, each frame takes a step.
	 */
	void (*later)(void *userdata, size_t chip, usec_t time, const struct chip_scene *scene);
};

enum engine_change {
	ENGINE_CHANGED_LAYERS = 1 << 0,
	ENGINE_CHANGED_BASES = 1 << 1,
	ENGINE_CHANGED_CHIPS = 1 << 2,   /* a chip_view may differ */
	ENGINE_CHANGED_SAVED = 1 << 3, /* something that is saved */
};

/* The board must outlive the engine, or its next engine_set_board(). */
struct engine *engine_new(const struct board *board, const struct engine_events *events,
                          void *userdata, usec_t now);
void engine_free(struct engine *engine);
DEFINE_CLEANUP(struct engine *, engine_free)

/* Moves to a new board, keeping what still makes sense. The old one must be alive for the call. */
void engine_set_board(struct engine *engine, const struct board *board, usec_t now);

/* Returns the time of the next step, or USEC_NEVER. Between changes it does not allocate. */
usec_t engine_step(struct engine *engine, usec_t now);

/* Whether a change waits for the next step. If none does, a late step only drops frames. */
bool engine_needs_plan(const struct engine *engine);

/* The engine_changes since the last call. */
unsigned engine_take_changes(struct engine *engine);

/* Bases. With a `chip` other than NO_CHIP, a target may name only that chip's LEDs. */

struct base {
	struct request request;
	bool from_user; /* otherwise a zone's default */
	char *chips;    /* a list of those that it has covered, present or not */
	struct led_list leds;
	enum naming naming;
	bool partly_absent; /* it may yet show on LEDs that this board lacks, so it is kept */
	struct playback *playback;  /* NULL while its effect cannot be made */
};

MUST_USE int engine_set_base(struct engine *engine, size_t chip, const struct request *request,
                             usec_t now, struct problem *problem);

/* Adds a saved base. It is kept even if it cannot show today, which the error then says. */
int engine_restore_base(struct engine *engine, const struct request *request, const char *chips,
                        usec_t now, struct problem *problem);

/* Oldest first. */
const struct base *const *engine_bases(const struct engine *engine, size_t *count);
const struct base *engine_base_of(const struct engine *engine, size_t led);

/* Layers. */

struct actor {
	uid_t user;
	bool admin;         /* may replace and stop the layers of others */
	const char *client; /* what a lease is tied to; NULL for the daemon itself */
};

struct layer {
	char *name;
	bool ending; /* it has ended, and stays only while it fades out */
	struct request request;
	uid_t owner;
	char *lessee; /* or NULL */
	usec_t played, expires;
	struct playback *playback;
};

struct pixel_bytes {
	const uint8_t *rgb;
	size_t size;
};

/* With `pixels` the request's effect is empty. */
MUST_USE int engine_play(struct engine *engine, const char *name, size_t chip,
                         const struct request *request, const struct pixel_bytes *pixels,
                         const struct actor *actor, usec_t now, struct problem *problem);
MUST_USE int engine_start_cue(struct engine *engine, const char *name, const struct props *keys,
                              const struct actor *actor, usec_t now, struct problem *problem);
/* Stopping a layer that is ending cuts its fade short. */
MUST_USE int engine_stop(struct engine *engine, const char *name, const struct actor *actor,
                         usec_t now, struct problem *problem);

/* Ends the layers that a client has leased. */
void engine_release(struct engine *engine, const char *client, usec_t now);
bool engine_has_lease(const struct engine *engine, const char *client);

/* From the bottom up. */
const struct layer *const *engine_layers(const struct engine *engine, size_t *count);

/* Power, brightness and pins, as a user has set them. */

#define SETTING_UNSET (-1)

struct user_settings {
	char chip[NAME_MAX_BYTES + 1]; /* empty for the master */
	int power, brightness;         /* or SETTING_UNSET */
	uint8_t pins_set, pin_levels;
	uint8_t pins_unset; /* only for engine_apply_settings(): these return to their defaults */
};

/* Sets those of the choices that are set. The chip need not be on this board. */
void engine_apply_settings(struct engine *engine, const struct user_settings *user_settings);
const struct user_settings *engine_user_settings(const struct engine *engine, size_t *count);

/* Forgets every choice and every base that a user has set, and cuts short the ending layers. */
void engine_reset(struct engine *engine);

/* What a chip is doing, as of the last step. For NO_CHIP, the master's power and brightness. */
struct chip_view {
	bool power;
	unsigned brightness;
	uint8_t pin_levels;
	enum motion motion;
	const char *offload_reason; /* why the chip does not run it, or "" */
	double microamps;
};

struct chip_view engine_view(const struct engine *engine, size_t chip);

/* What shows now on each of the board's LEDs, before power and brightness. Good until the next
 * call. */
const struct color *engine_picture(struct engine *engine, usec_t now);

/* One LED after them: from the picture, or from a model's `microamps` where there are any. */
struct color engine_light(const struct engine *engine, size_t index, const double *microamps);

const char *motion_name(enum motion motion);

/* What the world tells the engine. */

void engine_set_levels(struct engine *engine, const struct levels *levels, usec_t now);
bool engine_wants_levels(const struct engine *engine);
void engine_breath_ended(struct engine *engine, size_t chip, usec_t now);
/* The chip was set up afresh, so what it runs has started again. */
void engine_chip_restarted(struct engine *engine, size_t chip);

/*
 * Leaves the chips as they should stay without the daemon: on the named cue, where it is defined
 * and is still or chip-run, and shut down elsewhere. Calls are still accepted, and show after
 * engine_wake().
 */
void engine_standby(struct engine *engine, const char *name, usec_t now);
/* The same, on the bases as they stand. */
void engine_standby_on_bases(struct engine *engine);
/* Returns to the picture, and sends it whole. */
void engine_wake(struct engine *engine);
