/* Effects: pure functions from time, position, a value and the sound to a colour for each LED. */
#pragma once

#include "lib/effects/layout.h"
#include "lib/value/color.h"
#include "protocol/feed/levels.h"

#define EFFECT_MAX_FRAMES 256

/* Each enum is in the order of its key's words. */
enum easing {
	EASING_LINEAR,
	EASING_SMOOTH,
	EASING_STEP
};
enum advance {
	ADVANCE_TIME,
	ADVANCE_BEAT,
	ADVANCE_LINE_IN
};
enum offload {
	OFFLOAD_AUTO,
	OFFLOAD_NEVER,
	OFFLOAD_REQUIRE
};
enum input {
	INPUT_NONE,
	INPUT_LEVEL,
	INPUT_LEFT,
	INPUT_RIGHT,
	INPUT_BASS,
	INPUT_MID,
	INPUT_TREBLE
};
enum modulate {
	MODULATE_NONE,
	MODULATE_LEVEL,
	MODULATE_BASS,
	MODULATE_MID,
	MODULATE_TREBLE,
	MODULATE_BEAT,
	MODULATE_LINE_IN,
};

/* The keys of every type, parsed. docs/effects.md says what each one means. */
struct effect {
	const struct effect_type *type;
	struct color color, background;
	struct palette colors, keys;
	struct palette *frames;
	size_t frame_count;

	usec_t delay, rise, hold, fall, rest, stagger, channel_stagger;
	usec_t period, frame_time, decay, peak_hold;
	double spread, density, value, low, high;
	enum easing easing;
	enum direction direction;
	enum advance advance;
	enum input input;

	double speed, brightness, depth;
	unsigned repeat; /* 0 for ever */
	enum modulate modulate;
	enum offload offload;
};

/* All that an effect knows of the world. Zeroed, it is the start, in silence. */
struct moment {
	usec_t time; /* since the effect started */
	const struct levels *levels;
	uint32_t beats;      /* since the effect started */
	size_t line_in_step; /* the step that the chip's analogue input has picked */
	unsigned stop_after; /* if not 0, a breathe stays dark after so many breaths */
	float peak;          /* kept by effect_listen() */
	usec_t peak_time;
};

struct effect_type {
	const char *name;
	/*
	 * Gives each LED its colour, and returns the time of the next change that time alone
	 * brings: USEC_NEVER for none, or moment->time while it moves without a break.
	 */
	usec_t (*render)(const struct effect *effect, const struct layout *layout,
	                 const struct moment *moment, struct color *pixels);
	/* Optional: the time of one turn. Without it, `repeat` counts seconds. */
	usec_t (*cycle)(const struct effect *effect);
	/* Optional: the time after which it repeats exactly, once it is led in. */
	usec_t (*loop)(const struct effect *effect);
	/* Optional: the time until the last LED has begun its first turn. */
	usec_t (*lead_in)(const struct effect *effect, const struct layout *layout);
	bool wants_grid;
};

extern const struct effect_type effect_solid, effect_breathe, effect_keyframes, effect_frames,
	effect_sparkle, effect_meter, effect_spectrum;

/* Ends with NULL. */
extern const struct effect_type *const effect_types[];

/* Call once, when the keys are in: it applies `speed` and puts `color` where it stands for. */
void effect_prepare(struct effect *effect);
void effect_clear(struct effect *effect);

/* The type's render(), with `brightness`, `modulate` and `repeat` applied. */
usec_t effect_render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels);

/* Updates the moment's peak from its levels. Call it before effect_render(). */
void effect_listen(const struct effect *effect, struct moment *moment);

usec_t effect_cycle(const struct effect *effect);
usec_t effect_lead_in(const struct effect *effect, const struct layout *layout);

/* When `repeat` runs out, or USEC_NEVER if time does not decide that. */
usec_t effect_length(const struct effect *effect, const struct layout *layout);
/* Whether beats decide it instead. */
bool effect_counts_beats(const struct effect *effect);
bool effect_is_finished(const struct effect *effect, const struct layout *layout,
                        const struct moment *moment);

/* The highest part of any of its colours, before `brightness`. */
float effect_peak(const struct effect *effect);

/* Whether it needs levels, and whether it needs the chip's analogue input. */
bool effect_follows_sound(const struct effect *effect);
bool effect_uses_line_in(const struct effect *effect);

/* What a meter shows: its `value`, or the level of its `input`. */
float effect_reading(const struct effect *effect, const struct moment *moment);

/* The time after which it repeats exactly, once it is led in; or USEC_NEVER. */
usec_t effect_loop(const struct effect *effect);

/* Finds where each LED lies for this effect. `points` may be NULL, as for layout_init(). */
void effect_lay_out(const struct effect *effect, struct layout *layout, const struct point *points,
                    size_t count);

/* How many steps the chip's analogue input picks from, or 0 if the effect does not advance by it.
 */
size_t effect_line_in_steps(const struct effect *effect);

/* An effect that rises from black and falls again, which some chips can run by themselves. */
struct breath {
	usec_t delay, rise, hold, fall, rest, stagger, channel_stagger;
	const struct palette *colors; /* each breath has the next */
};

/* Returns false for an effect that is no breath. */
bool effect_as_breath(const struct effect *effect, struct breath *breath);

/* The delay of one part (0 red, 1 green, 2 blue) of one LED. */
static inline usec_t breath_delay(const struct breath *breath, size_t led, unsigned part)
{
	return breath->delay + (usec_t)led * breath->stagger + part * breath->channel_stagger;
}
