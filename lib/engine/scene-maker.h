/* The engine's side of one chip: turns its share of the picture into its next scene. */
#pragma once

#include "lib/engine/offload/planner.h"
#include "lib/engine/render/demand.h"
#include "lib/engine/render/pwm.h"
#include "lib/engine/stack/stack.h"

/* What a chip is doing. */
struct chip_view {
	struct controls controls;
	enum motion motion;
	const char *offload_reason; /* why the chip does not run what moves on it, or "" */
	bool line_in_is_suspended;  /* a playback wants line-in, but does not have the whole chip */
	double microamps;
};

struct scene_maker {
	const struct board_chip *chip;
	struct pwm_pipeline pipeline;
	struct chip_view view;
	struct pwm_load load, shown_load; /* of the draft, and of the last scene sent */
	struct demand demand;
	double allowance; /* what the board's budget gave it last */

	struct chip_scene *sent;  /* the last scene sent, updated by queued frames */
	struct chip_scene *draft; /* the one that is being made */
	struct color *pixels;     /* by LED: the picture, overlaid with a program's */
	bool touched;             /* its pixels may have changed */
	bool must_send;           /* the next scene goes out even if it equals the last */
	bool resend_all;
	usec_t refreshed;

	/* Set by each plan. */
	const bool *lasting; /* by LED: it stays lit while the chip is off; or NULL */
	float others_share;  /* what the other LEDs get of that brightness */
	bool awake;          /* out of software shutdown */
	bool line_in;
	size_t topmost_leds;           /* of the playback that was added last */
	struct led_activity *activity; /* by LED */
	bool fades;                    /* a playback on it changes, and not in a loop */
};

void scene_maker_init(struct scene_maker *maker, const struct board *board, size_t chip,
                      struct controls controls, usec_t now);
void scene_maker_clear(struct scene_maker *maker);

/* Forgets all that the last plan set. */
void scene_maker_begin_plan(struct scene_maker *maker, bool awake, usec_t now);

/* Takes the dimmer's level at that time. */
void scene_maker_set_brightness(struct scene_maker *maker, const struct dimmer *dimmer,
                                usec_t time);

/* `goal` is the board's picture once every fade has ended. Only a maker that fades reads it. */
void scene_maker_set_goal(struct scene_maker *maker, const struct color *goal,
                          const struct compiled *runs);

/* Makes the draft from the board's picture, within `allowance` microamps. It does not allocate. */
void scene_maker_draw(struct scene_maker *maker, const struct color *picture,
                      const struct chip_plan *plan, double allowance);

/* The light of the chip's LED at `index`, after power, brightness and budget. */
struct color scene_maker_light(const struct scene_maker *maker, size_t index,
                               const struct led_colors *colors, struct color pixel);
