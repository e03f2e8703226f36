/*
 * The engine turns bases and layers into a scene for each chip.
 *
 * It does no I/O and reads no clock. A call only records a change; engine_step() then draws it, and
 * says when it must run again. A refused call changes nothing, and neither does a read. The errors:
 *
 *   -ENXIO unknown target    -ENOENT unknown effect      -ESRCH unknown cue    -EINVAL bad value
 *   -E2BIG over a limit      -EOPNOTSUPP not on this chip    -EACCES another user's layer
 */
#pragma once

#include "daemon/engine/call.h"
#include "daemon/engine/scenes.h"

struct engine;

/* The board must outlive the engine, or its next engine_set_board(). */
struct engine *engine_new(const struct board *board, const struct engine_events *events,
                          void *userdata, usec_t now);
void engine_free(struct engine *engine);
DEFINE_CLEANUP(struct engine *, engine_free)

/* Moves to a new board, and keeps the bases and layers. The old board must outlive the call. */
void engine_set_board(struct engine *engine, const struct board_diff *diff, usec_t now);

/* Returns the time of the next step, or USEC_NEVER. Between changes it does not allocate. */
usec_t engine_step(struct engine *engine, usec_t now);

/* Whether a change waits for the next step. If none does, a late step only drops frames. */
bool engine_needs_plan(const struct engine *engine);

/* Returns the enum engine_change flags that were set since the last call, and clears them. */
unsigned engine_take_changes(struct engine *engine);

/* Bases. With a `chip` other than NO_CHIP, a target may name only that chip's LEDs. */

MUST_USE int engine_set_base(struct engine *engine, size_t chip, const struct request *request,
                             usec_t now, struct problem *problem);

/* Adds a saved base. It is kept even if it cannot show today, which the error then says. */
int engine_restore_base(struct engine *engine, const struct request *request, const char *chips,
                        usec_t now, struct problem *problem);

/* Oldest first. */
const struct base *const *engine_bases(const struct engine *engine, size_t *count);
const struct base *engine_base_of(const struct engine *engine, size_t led);

/* Layers. */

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

/* Power, brightness and pins. */

/* Applies each field that is not SETTING_UNSET. The chip need not be on this board. */
void engine_apply_settings(struct engine *engine, const struct user_settings *settings);
const struct user_settings *engine_user_settings(const struct engine *engine, size_t *count);

/* Forgets every setting and base of a user, and cuts short the layers that are ending. */
void engine_reset(struct engine *engine);

/* Reading the light. */

/* As of the last step. For NO_CHIP, only the master's controls. */
struct chip_view engine_view(const struct engine *engine, size_t chip);

/* What shows now on each of the board's LEDs, before power and brightness. The caller frees it. */
struct color *engine_picture(const struct engine *engine, usec_t now);

/* An LED's light after power and brightness: from `pixel`, or simulated `microamps` if given. */
struct color engine_light(const struct engine *engine, size_t led, struct color pixel,
                          const double *microamps);

/* Whether the chips could run a playback beside what shows now, or why not. */
MUST_USE int engine_check_conflicts(const struct engine *engine, const struct playback *playback,
                                    struct problem *problem);

/* Events from the sound and from the chips. */

void engine_set_levels(struct engine *engine, const struct levels *levels, usec_t now);
bool engine_wants_levels(const struct engine *engine);
void engine_breath_ended(struct engine *engine, size_t chip, usec_t now);
/* The chip was set up afresh, so what it runs has started again. */
void engine_chip_restarted(struct engine *engine, size_t chip);

/*
 * Prepares the chips for doing without the daemon. They show the named cue, if it exists and is
 * still or can be offloaded, and are shut down otherwise. Calls are still accepted, and take
 * effect after engine_wake().
 */
void engine_standby(struct engine *engine, const char *cue, usec_t now);
/* The same, but the chips keep showing the bases. */
void engine_standby_on_bases(struct engine *engine);
/* Ends the standby, and sends every register again. */
void engine_wake(struct engine *engine);
