/* What the types of section share while they build a board. */
#pragma once

#include "lib/board/board.h"

/* How deep zones may nest, and effects be based on one another. */
#define CONFIG_MAX_DEPTH 32

/* Bounds a sum over all sections, since a short one can stand for much through what it names. */
struct quota {
	const char *who, *unit;
	size_t limit, used;
};

struct builder {
	struct board *board;
	struct report *report;
	size_t unknown_names;
	/* Sections whose LEDs a mistake has kept from being made. Targets may still name them. */
	struct names broken_chips, broken_leds;
};

/* Adds the amount, and returns whether the sum is within the limit. Reports the first excess. */
bool quota_take(struct quota *quota, size_t amount, struct origin origin, struct report *report);

static inline bool quota_is_spent(const struct quota *quota)
{
	return quota->used > quota->limit;
}

/* The build() and print() of a single section without a name, whose keys fill its data. */
void single_section_build(struct builder *builder, struct section_list *list);
void single_section_print(struct board_printer *printer, const struct section_list *list);

/* Takes over a text, which then lives as long as the board. */
const char *builder_keep(struct builder *builder, char *text);

/* Adds a name to the board's targets, or reports that it is taken. */
void builder_add_target(struct builder *builder, struct name name, struct origin origin);

/* Finds the section [word name], which a key at `origin` refers to. If none, reports that. */
const struct name *builder_refer(struct builder *builder, const char *word, const char *name,
                                 struct origin origin);

/* Resolves a target, and reports each bad word, unless it names a broken section. */
void builder_resolve(struct builder *builder, const char *target, struct origin origin,
                     struct quota *quota, struct led_list *ret);

/* Follows references between sections of one type, depth first. */
struct walk {
	const struct section_list *sections;
	size_t *heights; /* the longest chain from each section; 0 until it is entered */
	size_t path[CONFIG_MAX_DEPTH];
	size_t depth;
	const char *relation; /* for a message; NULL for "refer to each other" */
};

/*
 * Returns true if the caller is to resolve the section now, and then call walk_leave(). False means
 * that it was resolved before, or that a circle or too long a chain has been reported at `origin`.
 */
MUST_USE bool walk_enter(struct walk *walk, size_t index, struct origin origin,
                         struct report *report);
void walk_leave(struct walk *walk);
