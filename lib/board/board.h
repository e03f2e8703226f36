/* A board: the whole configuration, validated. It never changes; a reload makes a new one. */
#pragma once

#include "lib/board/document.h"
#include "lib/board/keys.h"
#include "lib/util/memory.h"

struct led {
	char name[NAME_MAX_BYTES + sizeof(".72")];
	size_t chip;
	unsigned channel_count; /* 1, or 3 for red, green and blue */
	uint8_t channels[3];    /* from 1 */
	struct position position;
};

/* A mono LED shows the largest part of a colour. */
static inline struct color led_shows(const struct led *led, struct color color)
{
	float peak = color_peak(color);

	return led->channel_count == 1 ? (struct color){ peak, peak, peak } : color;
}

/* Indices into the board's LEDs, in order and each once. */
struct led_list {
	uint32_t *items;
	size_t count;
};

/* An effect over a target, as a zone's default base or a cue asks for it. */
struct placed_effect {
	const char *name, *target;
	const char *effect; /* NULL for a zone that has no base */
	struct props keys;
	struct origin origin;
};

struct zone {
	struct placed_effect base;
	struct led_list leds;
};

struct board_effect {
	const char *name;
	struct props keys; /* with those of what it is based on */
};

enum target_kind {
	TARGET_CHIP,
	TARGET_LED,
	TARGET_ZONE
};

struct board {
	struct daemon_settings daemon;
	struct audio_settings audio;

	struct board_chip *chips;
	struct led *leds;
	struct zone *zones;
	struct board_effect *effects;
	struct placed_effect *cues;
	size_t chip_count, led_count, zone_count, effect_count, cue_count;

	struct names targets;     /* chips, LEDs and zones, with their target_kind */
	struct document document; /* owns the strings */
};

/*
 * Reads the shipped effects, then `file`, then effects/ and conf.d/ beside it. Without a file it
 * reads the shipped effects alone. On -EBADMSG the report has every mistake.
 */
MUST_USE int board_load(const char *file, struct report *report, struct board **ret);

/* The same from a document, which it takes over and leaves empty. */
MUST_USE int board_build(struct document *document, struct report *report, struct board **ret);

void board_free(struct board *board);
DEFINE_CLEANUP(struct board *, board_free)

/* Installed, or in the source tree for a program that runs from its build folder. */
const char *board_shipped_effects(void);

/* NO_CHIP if there is none. */
size_t board_find_chip(const struct board *board, const char *name);

/* Whether both boards have the effect, with the same keys apart from its description. */
bool board_effect_is_same(const struct board *before, const struct board *after, const char *name);

/* These give NULL, with the nearest name in the problem, if there is none. */
const struct board_effect *board_find_effect(const struct board *board, const char *name,
                                             struct problem *problem);
const struct placed_effect *board_find_cue(const struct board *board, const char *name,
                                           struct problem *problem);

/* Whether this is `solid`, and a file has redefined it so that it is not a still colour. */
bool board_effect_is_moving_solid(const struct board_effect *effect);

/*
 * The effect's keys, for `keys` to lie over. SetColor, saved colours and zones all ask for a still
 * colour as `solid` with a `color`, so those get a plain `solid` in the place of a moving one.
 */
const struct props *board_inherited_keys(const struct board_effect *effect,
                                         const struct props *keys);

/*
 * A named effect with more keys over it. -ENOENT for an unknown effect. For USE_PIXELS the name
 * does not count. Clear the look either way.
 */
MUST_USE int board_make_config(const struct board *board, const char *effect,
                               const struct props *keys, enum effect_use use,
                               struct effect_config *config, struct problem *problem);
