/* A show: one effect running over one target. Bases and layers are both made of them. */
#pragma once

#include "lib/board/target.h"

/* What was asked for, as text. It outlives the board, so a reload can ask again. */
struct request {
	const char *target;
	const char *effect; /* empty for pixels */
	struct props keys;
};

/* What moves a picture. */
enum motion {
	MOTION_STATIC,
	MOTION_CHIP,
	MOTION_SOFTWARE
};

/* A value on its way from one number to another. */
struct ramp {
	float from, to;
	usec_t start, end;
};

/* Where a show stands with the chip's own engine. */
struct handover {
	bool on_chip;
	bool starting; /* with the plan that is being made */
	/* On the chip, the effect's time is origin + (now - since) × rate. */
	usec_t origin, since;
	double rate;
	unsigned marks; /* breaths that V_BM has reported */
	usec_t due;     /* in software, the effect's time at which the chip takes over; or 0 */
	char *offload_reason; /* why the chip does not run it; or NULL */
};

struct playback {
	struct effect_config config;
	bool is_layer;
	struct led_list leds;
	struct layout layout;
	size_t *chips; /* those that have its LEDs */
	size_t chip_count;

	usec_t start;
	uint32_t first_beat;
	struct moment moment;
	struct color *drawn;  /* pixels from a client, in the place of an effect; or NULL */
	struct color *pixels; /* the last picture */
	usec_t rendered, next_render;
	bool animated; /* time will change the picture */
	bool finished;

	struct ramp alpha;
	struct color *fade_from; /* what it fades in from; or NULL */
	struct ramp fade;

	/* These follow from the other shows, and are set by each plan. */
	bool *exposed_leds; /* for each LED: nothing opaque covers it */
	bool exposed;       /* any is */
	bool lit, was_lit;  /* any is, on a chip that is on */
	bool overlaid;      /* a layer lies over some of it */
	struct handover handover;
	enum motion motion;
};

struct request request_copy(const struct request *request);
void request_clear(struct request *copy);

/*
 * Makes a show over `leds`, which it copies. Besides the errors of board_make_config(), gives
 * -EOPNOTSUPP if the chips lack what the effect needs.
 */
MUST_USE int playback_new(const struct board *board, const struct request *request, enum effect_use use,
                      const struct led_list *leds, struct playback **ret, struct problem *problem);
/*
 * The same for a request that was accepted on an earlier board, and so shows as well as it can:
 * without keys that the effect no longer uses, and in software if the chip can no longer run it.
 */
MUST_USE int playback_rebuild(const struct board *board, const struct request *request,
                          enum effect_use use, const struct led_list *leds, struct playback **ret,
                          struct problem *problem);
/* As playback_new(), for a zone's base or a cue. */
MUST_USE int playback_from_board(const struct board *board, const struct placed_effect *source,
                             enum effect_use use, struct playback **ret, struct problem *problem);
void playback_free(struct playback *playback);
DEFINE_CLEANUP(struct playback *, playback_free)

void playback_start(struct playback *playback, usec_t now, const struct levels *levels);

/* Carries on where another show of the same effect is, so that nothing restarts. */
void playback_continue(struct playback *playback, const struct playback *previous);

/* The effect's own time, which on a chip is only nominal; and when it will be `time`. */
usec_t playback_time(const struct playback *playback, usec_t now);
usec_t playback_when(const struct playback *playback, usec_t time);

/* Whether it repeats for a number of beats, and has had them all. */
bool playback_is_out_of_beats(const struct playback *playback);

/* Renders the pixels, and returns when time next changes them. */
usec_t playback_render(struct playback *playback, usec_t now);

/* One LED's pixel, on its way from fade_from. */
struct color playback_pixel(const struct playback *playback, size_t index, usec_t now);

/* Fades in from a picture, which has a colour for each of the board's LEDs. */
void playback_fade_from(struct playback *playback, const struct color *picture, usec_t now);

/* Moves alpha to `to` over the look's fade. */
void playback_fade_to(struct playback *playback, float to, usec_t now);

bool playback_is_fading(const struct playback *playback, usec_t now);

/* Whether its picture changes by itself: through time, sound or a fade. */
bool playback_moves(const struct playback *playback, usec_t now);

float ramp_at(const struct ramp *ramp, usec_t now);
