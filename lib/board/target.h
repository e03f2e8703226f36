/* Targets: lists of LED, zone and chip names, ranges and "all". */
#pragma once

#include "lib/board/board.h"

#define TARGET_MAX_BYTES 16384
/* Repeats count, since each takes time: "all all all" is short to write. */
#define TARGET_MAX_LEDS 100000

/* A target being put together. An LED that is named twice keeps its first place. */
struct target {
	const struct board *board;
	size_t chip;     /* the only one whose LEDs may be named, or NO_CHIP */
	bool suggest;    /* for an unknown word, look for the nearest name */
	bool lenient;    /* skip the LEDs of a range that do not exist */
	bool incomplete; /* a lenient range has skipped an LED */
	struct led_list leds;
	bool *included;
	size_t named; /* LEDs so far, repeats included */
};

struct target target_begin(const struct board *board, size_t chip);
/* -ENXIO if the word names nothing, or an LED of another chip. -E2BIG past the limit. */
MUST_USE int target_add(struct target *target, const char *word, struct problem *problem);
void target_clear(struct target *target);

/* Resolves a whole target at once. The caller frees the items. */
MUST_USE int target_resolve(const struct board *board, size_t chip, const char *text,
                            struct led_list *ret, struct problem *problem);

/* Resolves a target, skipping whatever this board lacks. Returns true if nothing was skipped. */
bool target_resolve_present(const struct board *board, const char *text, struct led_list *ret);

/* The widest kind of name in a target. It tells which edits of the board can change its LEDs. */
enum naming {
	NAMES_LEDS,
	NAMES_CHIPS,
	NAMES_ZONES, /* or places in them */
	NAMES_ALL,
};

enum naming target_naming(const struct board *board, const char *text);

/* A word without what follows its last dot: "ring" for "ring.1-6". */
struct word target_stem(const char *word);

/* Prints the LEDs' names, each after a blank, and ends the line. */
void led_list_print(const struct board *board, const struct led_list *list, FILE *out);

static inline void led_list_clear(struct led_list *list)
{
	free(list->items);
	*list = (struct led_list){ 0 };
}
