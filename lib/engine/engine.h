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

#include "lib/engine/call.h"
#include "lib/engine/chip-scenes.h"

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

/*
 * Sets all the bases or none. With `afresh` they replace every base that users have set. `fade` is
 * for the requests that have no such key, and FADE_DEFAULT is that of [daemon].
 */
MUST_USE int engine_set_bases(struct engine *engine, const struct request *requests, size_t count,
                              bool afresh, usec_t fade, usec_t now, struct problem *problem);

/* Changes keys of each base that shows on a part of the target, with no restart. */
MUST_USE int engine_adjust(struct engine *engine, size_t chip, const char *target,
                           const struct props *keys, usec_t now, struct problem *problem);

/* Adds a saved base. It is kept even if it cannot show today, which the error then says. */
int engine_restore_base(struct engine *engine, const struct request *request, const char *chips,
                        usec_t now, struct problem *problem);

/* Says that the base that was restored last had finished, so that it does not play again. */
void engine_finish_restored_base(struct engine *engine);

/* What engine_adjust() has laid over the zones' defaults. */
const struct zone_adjustment *engine_zone_adjustments(const struct engine *engine, size_t *count);
void engine_restore_adjustment(struct engine *engine, const char *zone, const struct props *keys,
                               usec_t now);
void engine_forget_adjustments(struct engine *engine, usec_t now);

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
/* Stops a layer with its own fade. Stopping a layer that is ending cuts its fade short. */
MUST_USE int engine_stop(struct engine *engine, const char *name, const struct actor *actor,
                         usec_t now, struct problem *problem);
/* The same with another fade, unless that is FADE_DEFAULT. */
MUST_USE int engine_fade_out(struct engine *engine, const char *name, const struct actor *actor,
                             usec_t fade, usec_t now, struct problem *problem);

/* Ends the layers that a client has leased. */
void engine_release(struct engine *engine, const char *client, usec_t now);
bool engine_has_lease(const struct engine *engine, const char *client);

/* From the bottom up. */
const struct layer *const *engine_layers(const struct engine *engine, size_t *count);
/* NULL if there is none. It may be ending. */
const struct layer *engine_find_layer(const struct engine *engine, const char *name);

/*
 * Zones and cues that follow inputs. Each of the three goes by its index on the board. A new board
 * needs every fill and level again before the next step; raised cues stay raised.
 */

/*
 * These replace all the section's keys, and what runs on them follows with no restart. NULL says
 * that an input has no value, so the zone's base or the cue does not show.
 */
MUST_USE int engine_fill_zone(struct engine *engine, size_t zone, const struct props *keys,
                              usec_t now, struct problem *problem);
MUST_USE int engine_fill_cue(struct engine *engine, size_t cue, const struct props *keys,
                             usec_t now, struct problem *problem);

/* Whether a zone or a cue could be filled with these keys. */
MUST_USE int engine_check_keys(const struct engine *engine, const struct placed_effect *placed,
                               const struct props *keys, enum effect_use use,
                               struct problem *problem);

/* Starts the cue as an automatic layer. Lowering ends that layer, if it still runs. */
MUST_USE int engine_raise_cue(struct engine *engine, size_t cue, usec_t now,
                              struct problem *problem);
void engine_lower_cue(struct engine *engine, size_t cue, usec_t now);

/* From 0 to 1, for `modulate`. NAN, for an unknown input, counts as 0. */
void engine_set_input_level(struct engine *engine, size_t input, float level);

/* Power, brightness and pins. */

/* Applies each field that is not SETTING_UNSET. The chip need not be on this board. */
void engine_apply_settings(struct engine *engine, const struct user_settings *settings);
/* The same, but the light follows over the time `fade`. FADE_DEFAULT is that of [daemon]. */
void engine_fade_settings(struct engine *engine, const struct user_settings *settings, usec_t fade,
                          usec_t now);
const struct user_settings *engine_user_settings(const struct engine *engine, size_t *count);

/* Forgets every setting and base of a user, and cuts short the layers that are ending. */
void engine_reset(struct engine *engine, usec_t now);

/* Reading the light. */

/* As of the last step. For NO_CHIP, only the master's controls. */
struct chip_view engine_view(const struct engine *engine, size_t chip);

/* What shows now on each of the board's LEDs, before power and brightness. The caller frees it. */
struct color *engine_picture(const struct engine *engine, usec_t now);
/* The same, as if there were no layers. */
struct color *engine_base_picture(const struct engine *engine, usec_t now);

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
 * still or can be offloaded, and over it the layers that stay for this `occasion`. A chip with
 * neither is shut down. Calls are still accepted, and take effect after engine_wake().
 */
void engine_standby(struct engine *engine, enum stays occasion, const char *cue, usec_t now);
/* The same for an exit, but the chips keep showing the bases. */
void engine_standby_on_bases(struct engine *engine);
/* Ends the standby, and sends every register again. */
void engine_wake(struct engine *engine);
