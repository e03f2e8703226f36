/* A board: the whole configuration, validated. It never changes; a reload makes a new one. */
#pragma once

#include "lib/board/board-chip.h"
#include "lib/board/document.h"
#include "lib/effects/effect-config.h"
#include "lib/rules/condition.h"
#include "lib/util/memory.h"

struct led {
	char name[NAME_MAX_BYTES + sizeof(".4294967295")];
	size_t chip;
	struct led_colors colors; /* those that it has, in the order red, green, blue, white */
	unsigned channels[LED_MAX_CHANNELS]; /* from 1 */
	struct position position;
};

/* Indices into the board's LEDs, in order and each once. */
struct led_list {
	uint32_t *items;
	size_t count;
};

/* An effect over a target, as a zone's default base or a cue asks for it. */
struct placed_effect {
	const char *name, *target;
	const char *effect; /* NULL for a zone that has no base */
	struct props keys;  /* with a stand-in value for each that is also in `bound` */
	struct origin origin;

	struct condition *when; /* NULL for a zone, and for a cue that only a call starts */
	struct props bound;     /* the keys that hold a $NAME, as they were written */
	size_t *inputs;         /* the inputs that those name, each once */
	size_t input_count;
};

static inline void placed_effect_clear(struct placed_effect *placed)
{
	props_clear(&placed->keys);
	props_clear(&placed->bound);
	condition_free(placed->when);
	free(placed->inputs);
}

struct zone {
	struct placed_effect base;
	struct led_list leds;
};

enum target_kind {
	TARGET_CHIP,
	TARGET_LED,
	TARGET_ZONE
};

struct board {
	struct board_chip *chips;
	struct led *leds;
	struct zone *zones;
	size_t chip_count, led_count, zone_count;

	struct names targets;     /* chips, LEDs and zones, with their target_kind */
	struct document document; /* owns the strings, and the data of every other section */
};

struct board_printer {
	const struct board *board;
	FILE *out;
	/* Prints how a zone's base or a cue would run, which only the engine knows. */
	void (*explain)(struct board_printer *printer, const struct placed_effect *placed,
	                enum effect_use use);
};

/*
 * Reads what is shipped, then `file`, then effects/ and conf.d/ beside it. Without a
 * file it reads what is shipped alone. On -EBADMSG the report has every mistake.
 */
MUST_USE int board_load(const char *file, struct report *report, struct board **ret);

/* Builds a board from a document, which it takes over and leaves empty. */
MUST_USE int board_build(struct document *document, struct report *report, struct board **ret);

void board_free(struct board *board);
DEFINE_CLEANUP(struct board *, board_free)

/* NO_CHIP if there is none. */
static inline size_t board_find_chip(const struct board *board, const char *name)
{
	const struct name *found = names_find(&board->targets, name);

	return found && found->kind == TARGET_CHIP ? found->index : NO_CHIP;
}

/* Prints every section as it was understood, for isledd --check. */
void board_print(struct board_printer *printer);
