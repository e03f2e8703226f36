/*
 * What an effect type implements. A type is one file in types/, with its struct of parsed keys, its
 * key table and its hooks. It is a pure function from a moment to a colour for each LED.
 */
#pragma once

#include <stdlib.h>

#include "lib/effects/layout.h"
#include "lib/value/color.h"
#include "lib/value/key-parser.h"
#include "protocol/feed/levels.h"

/* These three enums are in the order of their key's choices. */
enum offload {
	OFFLOAD_AUTO,
	OFFLOAD_NEVER,
	OFFLOAD_REQUIRE
};

enum modulate {
	MODULATE_NONE,
	MODULATE_LEVEL,
	MODULATE_BASS,
	MODULATE_MID,
	MODULATE_TREBLE,
	MODULATE_BEAT,
	MODULATE_KICK,
	MODULATE_LINE_IN,
	MODULATE_INPUT, /* any other word: the name of an input */
};

enum ending {
	END_DARK,
	END_HOLD
};

/* A beat on an effect's clock. With music, that clock runs faster or slower than real time. */
#define EFFECT_BEAT (USEC_PER_SEC / 2)

#define EFFECT_MAX_STEPS 100

/* The parsed keys of an effect. docs/effects.md says what each one means. */
struct effect {
	const struct effect_type *type;
	void *data; /* the type's own struct, or NULL if it has no keys */

	struct color color, background;
	struct stop given_background; /* before the word `color` is resolved */
	struct palette
		colors; /* defaults to `color` alone, unless the type has palettes of its own */
	enum direction direction;
	double speed, brightness, depth;
	unsigned repeat; /* 0 for forever */
	enum modulate modulate;
	enum offload offload;
	enum ending end;
	bool sync;
	bool in_beats; /* a time was given in beats, so the effect's clock follows the tempo */

	/* With MODULATE_INPUT. The board looks the name up, and the engine sets the level. */
	const char *input_name; /* borrowed from the keys */
	size_t input;
	float input_level;

	/* The effects that it is made of, if its type has the key `step-N`. */
	struct step *steps;
	size_t step_count;
};

struct step {
	struct effect effect;
	usec_t time; /* or USEC_NEVER */
	bool in_beats;

	/* As it was written. The name and the keys point into `words`. */
	char *words;
	const char *name;
	struct props keys;
	struct origin origin;
};

static inline void step_clear_words(struct step *step)
{
	props_clear(&step->keys);
	free(step->words);
}

/* The inputs of one rendering. A zeroed moment is the effect's start, in silence. */
struct moment {
	usec_t time;                 /* since the effect started; negative while it waits to */
	const struct levels *levels; /* NULL in silence; read it with moment_levels() */
	uint32_t beats;              /* or kicks, since the effect started */
	size_t line_in_step;         /* the step that the chip's analogue input has picked */
	unsigned stop_after;         /* if not 0, a breath stays dark after this many turns */
	bool is_over;                /* `repeat` counts as run out, whatever the time */
	float peak;                  /* the highest recent level, kept by the type's listen() */
	usec_t peak_time;
};

static inline const struct levels *moment_levels(const struct moment *moment)
{
	static const struct levels silence;

	return moment->levels ?: &silence;
}

/* A stop as it shows in one turn: the word `color` takes the next of `colors` in each. */
static inline struct stop stop_in_turn(const struct effect *effect, const struct stop *stop,
                                       int64_t turn)
{
	int64_t count = (int64_t)effect->colors.count;

	if (!stop->is_color_key || count < 2)
		return *stop;

	struct stop next = effect->colors.stops[(turn % count + count) % count];

	if (stop->shade < 1)
		stop_set_color(&next, color_scale(next.color, stop->shade));
	return next;
}

/* An effect that rises from black and falls again, which some chips can run by themselves. */
struct breath {
	usec_t delay, rise, hold, fall, rest, stagger, channel_stagger;
	const struct palette *colors; /* each breath takes the next colour */
};

/* The delay of one part (0 red, 1 green, 2 blue) of one LED. */
static inline usec_t breath_delay(const struct breath *breath, size_t led, unsigned part)
{
	return breath->delay + (usec_t)led * breath->stagger + part * breath->channel_stagger;
}

/* Keys that the core parses for the types that ask for them. The lower bits are enum effect_use. */
enum shared_key {
	SHARED_COLORS = 1 << 8,
	SHARED_BACKGROUND = 1 << 9,
	SHARED_DIRECTION = 1 << 10,
	SHARED_ALL = SHARED_COLORS | SHARED_BACKGROUND | SHARED_DIRECTION,
};

/* The field of a key_frame row: `frame-1` is items[0], and so on. */
struct palette_list {
	struct palette *items;
	size_t count;
};

/* Ranges for rows of a key table. */
#define TIME_FROM(lowest) RANGE(UNIT_TIME, lowest, "24h")
#define PERCENTAGE RANGE(UNIT_FRACTION, "0%", "100%")

struct effect_type {
	const char *name;
	unsigned shared_keys; /* of enum shared_key */
	enum layout_kind layout;

	/*
	 * The type's own keys, or NULL, and the size of the struct that they fill. The core divides
	 * each key_time by `speed`. It also resolves the word `color` in each palette, and frees
	 * it.
	 */
	const struct key *keys;
	size_t data_size;

	/*
	 * Gives each LED its colour. Returns when the picture next changes if the sound does not:
	 * USEC_NEVER for never, or moment->time while it changes continuously.
	 */
	usec_t (*render)(const struct effect *effect, const struct layout *layout,
	                 const struct moment *moment, struct color *pixels);

	/* All further hooks are optional. */

	/* Refuses keys that are valid one by one but not together. */
	int (*check)(const struct effect *effect, struct problem *problem);
	/* Derives data from keys that have passed check(), before the core applies `speed`. */
	void (*prepare)(struct effect *effect);
	/* Why the other keys leave this key without a use, or NULL if it has one. */
	const char *(*why_unused)(const struct effect *effect, const char *key);

	/* The time of one turn, which `repeat` counts. The default is a second. */
	usec_t (*cycle)(const struct effect *effect);
	/* For a type whose turn depends on the target: `cycle` is then one step of that turn. */
	unsigned (*cycles_per_turn)(const struct effect *effect, const struct layout *layout);
	/* The time until the last LED has begun its first turn. */
	usec_t (*lead_in)(const struct effect *effect, const struct layout *layout);
	/* The time after which the picture repeats exactly, once the lead-in is over. */
	usec_t (*loop)(const struct effect *effect);
	/* The time at which the effect is as far into a turn as `before` is at `time` into one. */
	usec_t (*match_phase)(const struct effect *effect, const struct effect *before,
	                      usec_t time);
	/* Describes the effect as a breath, for chips that can run one. */
	struct breath (*as_breath)(const struct effect *effect);

	/* Whether render() reads the sound levels or the beats. */
	bool (*follows_sound)(const struct effect *effect);
	/* Updates what the moment remembers of the sound, before each render(). */
	void (*listen)(const struct effect *effect, struct moment *moment);
	/* The beats in one turn, or 0 if beats do not advance the effect. */
	size_t (*beats_per_turn)(const struct effect *effect);
	/* Whether those beats are the kicks, and not the tracked beats. */
	bool (*counts_kicks)(const struct effect *effect);
	/* How many steps the chip's analogue input picks from, or 0 if it picks none. */
	size_t (*line_in_steps)(const struct effect *effect);
};
