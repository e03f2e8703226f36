/* A playback: one effect running on one list of LEDs. Each base and each layer has one. */
#pragma once

#include "lib/board/sections/effect.h"
#include "lib/board/target.h"
#include "lib/engine/render/beat-clock.h"
#include "lib/engine/render/flash-guard.h"

/* What was asked for, as text. It outlives the board, so that a reload can ask again. */
struct request {
	const char *target;
	const char *effect; /* empty for a client's own pixels */
	struct props keys;
};

struct request request_copy(const struct request *request);
void request_clear(struct request *copy);

/* A value on its way from one number to another. */
struct ramp {
	float from, to;
	usec_t start, end;
};

float ramp_at(const struct ramp *ramp, usec_t now);

/* In the place of a fade's time: the time that applies when a call gives none. */
#define FADE_DEFAULT ((usec_t)-1)

/* What a render found out about the playback's future. */
struct progress {
	usec_t next_change; /* not counting sound or calls; or USEC_NEVER */
	bool animated;      /* time will change the picture before the effect finishes */
	bool finished;      /* its `repeat` has run out */
};

/* While a chip runs the effect, its time is origin + (now - since) × rate. That is only nominal. */
struct chip_clock {
	bool runs;
	usec_t origin, since;
	double rate;
};

/* How much of a playback can be seen. Each plan of the stack sets it. */
struct visibility {
	bool *leds;        /* for each LED: nothing opaque covers it */
	bool any;          /* some LED is visible */
	bool lit, was_lit; /* some LED is visible on a chip that is on, at this plan and the last */
	bool overlaid;     /* a layer lies over some of it */
	bool mixed;        /* ... and lets it show through */
};

/* What animates a playback. D-Bus calls this the "engine". */
enum motion {
	MOTION_STATIC,
	MOTION_CHIP,
	MOTION_SOFTWARE
};

const char *motion_name(enum motion motion);

/* Where a playback stands with offload. The offload planner sets it. */
struct offload_status {
	enum motion motion;
	char *reason;     /* why the chip does not run it; or NULL */
	bool starting;    /* the chip starts it with the plan that is being made */
	usec_t due;       /* in software, the effect's time at which the chip takes over; or 0 */
	unsigned breaths; /* that the chip's breathing mark has reported */
};

struct playback {
	struct effect_config config;
	bool is_layer;
	struct led_list leds;
	struct layout layout;
	size_t *chips; /* those that have its LEDs */
	size_t chip_count;
	struct color *drawn; /* a client's pixels, in the place of an effect; or NULL */

	usec_t start;
	struct chip_clock chip_clock;
	struct beat_clock beat_clock;
	const struct music *music; /* NULL until it starts */
	uint32_t first_beat;
	struct moment moment;

	struct color *pixels;     /* as last rendered */
	struct progress progress; /* as of the last plan */
	usec_t rendered, next_render;

	struct ramp alpha;
	struct color *fade_from; /* the pixels that it fades in from; or NULL */
	struct ramp fade;

	struct flash_guard *flash_guard; /* NULL unless it follows the sound under a limit */

	struct visibility visible;
	struct offload_status offload;
};

/* It does not own the playbacks. */
struct playback_list {
	struct playback **items;
	size_t count;
};

/* Makes a playback on a copy of `leds`. The errors are those of board_make_config(). */
MUST_USE int playback_new(const struct board *board, const struct request *request,
                          enum effect_use use, const struct led_list *leds, struct playback **ret,
                          struct problem *problem);
/* The same for a request from an earlier board. Keys that the effect no longer uses are skipped. */
MUST_USE int playback_rebuild(const struct board *board, const struct request *request,
                              enum effect_use use, const struct led_list *leds,
                              struct playback **ret, struct problem *problem);
/* As playback_new(), for a zone's base or a cue. */
MUST_USE int playback_from_board(const struct board *board, const struct placed_effect *source,
                                 enum effect_use use, struct playback **ret,
                                 struct problem *problem);
void playback_free(struct playback *playback);
DEFINE_CLEANUP(struct playback *, playback_free)

/* `music` must outlive the playback. With `sync`, it joins the clock that all such share. */
void playback_start(struct playback *playback, usec_t now, const struct music *music);

/* Carries on where another playback of the same effect is, so that nothing restarts. */
void playback_continue(struct playback *playback, const struct playback *previous);

/* Takes over the number of beats that another playback has counted. */
void playback_count_on(struct playback *playback, const struct playback *previous);

/* Convert from the monotonic clock to the effect's own time, and back. */
usec_t playback_time(const struct playback *playback, usec_t now);
usec_t playback_when(const struct playback *playback, usec_t time);

/* The moment at which its `repeat` runs out, or USEC_NEVER if time does not decide that. */
usec_t playback_end(const struct playback *playback);

/* Whether it repeats for a number of beats, and has had them all. */
bool playback_is_out_of_beats(const struct playback *playback);

/* Switches to the clock of a chip, which is at the effect's time `origin` now. */
void playback_follow_chip(struct playback *playback, usec_t origin, double rate, usec_t now);
/* Switches back to the host's clock, and continues from the effect's present time. */
void playback_follow_host(struct playback *playback, usec_t now);
/* Keeps a breath dark after that many turns, until the playback next switches clocks. */
void playback_stop_after(struct playback *playback, unsigned breaths);

/* Renders the effect into playback->pixels. */
struct progress playback_render(struct playback *playback, usec_t now);

/* Gives a pixel for each LED as it is at `now`, fade included, and changes nothing. */
void playback_peek(const struct playback *playback, usec_t now, struct color *pixels);

/* The same, into its LEDs' places in a picture of the whole board. */
void playback_paint(const struct playback *playback, usec_t now, struct color *picture);

/* One of the last rendered pixels, mixed with fade_from while the playback fades in. */
struct color playback_pixel(const struct playback *playback, size_t index, usec_t now);

/* Fades in from a picture of the whole board, over the time of the `fade` key. */
void playback_fade_from(struct playback *playback, const struct color *picture, usec_t now);

/* Moves alpha to `to`, over the time of the `fade` key. */
void playback_fade_to(struct playback *playback, float to, usec_t now);

/* Takes its fades straight to their ends. */
void playback_cut_fades(struct playback *playback);

/* Whether `clear` lets something below it show, now or later. */
bool playback_has_clear(const struct playback *playback);

bool playback_is_fading(const struct playback *playback, usec_t now);

/* Whether its picture changes by itself: through time, sound or a fade. */
bool playback_moves(const struct playback *playback, usec_t now);

static inline bool playback_follows_sound(const struct playback *playback)
{
	return !playback->progress.finished && effect_follows_sound(&playback->config.effect);
}
