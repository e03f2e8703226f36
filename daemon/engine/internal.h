/*
 * The engine's state, shared by its files.
 *
 * Whatever changes the shows, or falls due, sets `replan`. A plan decides what is exposed and
 * what each chip runs. The frames between two plans only render, compose and pick the current.
 */
#pragma once

#include "daemon/engine/engine.h"
#include "daemon/engine/offload/compile.h"
#include "daemon/engine/render/pwm.h"

/* The LEDs of all layers, and of all of a user's bases, counted once for each. */
#define ENGINE_MAX_COVERED_LEDS 500000

/* The engine's side of one chip. */
struct chip_state {
	struct light light;
	struct chip_scene scene; /* the last one given out */
	struct light_load load;
	struct chip_view view;
	bool on;      /* by power and brightness */
	bool dirty;   /* its pixels may have changed */
	bool due;     /* give the scene out even if it is the same */
	bool whole;   /* and have all of it sent */
	bool ahead;   /* it has later frames, which only a new scene takes back */
	bool restart; /* what it runs starts again with this plan */
	usec_t refreshed;

	/* Set by each plan. */
	struct program *program; /* the sum of what it runs; NULL on a chip without an engine */
	uint32_t run;
	bool awake; /* out of software shutdown */
	bool line_in;
	bool line_in_is_suspended; /* a show wants it, but does not have the whole chip */
	size_t topmost_leds;       /* of the show that was added last */
	struct led_outlook outlooks[CHIP_MAX_CHANNELS]; /* by LED */
	bool fades; /* a show on it changes, and not in a loop */
	usec_t loop_start;
	struct playback *marked; /* the show that V_BM follows */
	uint32_t moving;     /* on a chip with an engine, the channels on which a show moves */
};

enum engine_mode {
	ENGINE_RUNNING,
	ENGINE_PARKED_ON_CUE,
	ENGINE_PARKED_ON_BASES
};

struct engine {
	const struct board *board;
	const struct engine_events *events;
	void *userdata;
	enum engine_mode mode;
	char *parked_cue;

	struct base **bases;
	struct layer **layers;
	struct user_settings *user_settings;
	struct playback **parked; /* the cue, while parked on one */
	size_t base_count, layer_count, settings_count, parked_count;
	struct base **base_of; /* by LED */
	bool bases_changed;    /* since base_of was made */
	bool choices_changed;  /* since the outputs took them in */

	struct playback **stack; /* the exposed shows, from the bottom up */
	size_t stack_count;
	struct color *picture;
	struct chip_state *outputs;
	/* No two chips get the same number, since a reload may give one the other's hardware. */
	uint32_t last_run;

	struct levels levels;
	usec_t last_sound, next_sound_frame;
	bool wants_levels;

	bool replan;
	usec_t planned, next_plan;
	unsigned changes;
};

static inline void engine_plan_by(struct engine *engine, usec_t time)
{
	engine->next_plan = MIN(engine->next_plan, time);
}

/* Records a change, which the next step plans for. */
static inline void engine_touch(struct engine *engine, unsigned changes)
{
	engine->changes |= changes;
	engine->replan = true;
}

/* engine.c */

/* Resolves a call's target. `ret_text` spells it so that it means the same without the chip. */
MUST_USE int engine_resolve(const struct engine *engine, size_t chip, const char *target,
                            struct led_list *ret, char **ret_text, struct problem *problem);
/* Gives each LED the colour that the LED of its name had on the board before, or black. */
struct color *colors_move_to(const struct board *board, const struct board *before,
                             const struct color *colors);
/* Whether an effect is defined the same on both boards. */
bool effect_is_unchanged(const struct board *before, const struct board *after, const char *name);

/* bases.c */
void bases_move_to(struct engine *engine, const struct board *before, usec_t now);
/* Makes base_of. */
void bases_settle(struct engine *engine);
void bases_drop(struct engine *engine, bool defaults_too);

/* layers.c */
void layers_move_to(struct engine *engine, const struct board *before, usec_t now);
/* Ends, hides and shows layers as their times and the sound say. */
void layers_advance(struct engine *engine, usec_t now);
/* Whether one ends after a number of beats, so that it needs the sound even out of sight. */
bool layers_count_beats(const struct engine *engine);
void layers_drop(struct engine *engine);
void layers_drop_ending(struct engine *engine);

/* choices.c */
struct chip_view choices_view(const struct engine *engine, size_t chip);

/* compose.c */
/* Makes the stack, and sets what each show knows of its exposure. */
void compose_expose(struct engine *engine, usec_t now);
void compose_picture(struct engine *engine, usec_t now);

/* offload.c */
/* Decides between chip and software for each show, and makes the outputs' programs. */
void offload_plan(struct engine *engine, usec_t now);

/* neighbours.c */
/* Notes where the stack moves. The checks use this, and the picture. */
void neighbours_survey(struct engine *engine, usec_t now);
MUST_USE int neighbours_check(const struct engine *engine, const struct playback *playback,
                              struct problem *problem);
/* Refuses a new show that has `offload = require`, if its neighbours are in the way. */
MUST_USE int neighbours_check_required(const struct engine *engine, const struct playback *playback,
                                       struct problem *problem);

/* output.c */
void outputs_move_to(struct engine *engine, const struct board *before, usec_t now);
void outputs_free(struct chip_state *outputs, size_t count);
/* Before the shows are planned: which chips are on, and which are due for a refresh. */
void outputs_prepare(struct engine *engine, usec_t now);
/* After it: ceilings, views and the next refresh. */
void outputs_plan(struct engine *engine, usec_t now);
void outputs_send(struct engine *engine);
void outputs_send_later(struct engine *engine, usec_t time);

/* step.c */
/* Makes the picture that of `now`, unless a plan is due. */
void step_picture_at(struct engine *engine, usec_t now);

/* park.c */
void parked_drop(struct engine *engine);
/* Makes a show of the cue's LEDs on one chip, if that chip can run it. */
MUST_USE int parked_make_part(const struct board *board, const struct placed_effect *cue,
                              const struct playback *whole, size_t chip, struct playback **ret,
                              struct problem *problem);
