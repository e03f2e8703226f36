/* [effect] */
#pragma once

#include "lib/board/builder.h"

struct board_effect {
	const char *name;
	struct props keys; /* its own, over those of the effect that it is based on */
	unsigned rank;     /* that of its section */
	bool is_valid;     /* always true on a finished board */
};

struct board_effects {
	struct board_effect *items;
	size_t count;
	struct quota key_bytes; /* zones and cues count too */
};

static inline const struct board_effects *board_effects(const struct board *board)
{
	return document_list(&board->document, "effect")->data;
}

/* NULL, with the nearest name in the problem, if there is none. */
const struct board_effect *board_find_effect(const struct board *board, const char *name,
                                             struct problem *problem);

/* Whether both boards have the effect, with the same keys apart from its description. */
bool board_effect_is_same(const struct board *before, const struct board *after, const char *name);

/*
 * Returns the effect's keys, which `keys` then override. One exception: SetColor relies on `solid`
 * with only a colour being still, so that gets a plain `solid` even if a file has made it move.
 */
const struct props *board_inherited_keys(const struct board_effect *effect,
                                         const struct props *keys);

/*
 * Parses a named effect with more keys over it. -ENOENT for an unknown effect. USE_PIXELS ignores
 * the name. The caller clears the config, also after a failure.
 */
MUST_USE int board_make_config(const struct board *board, const char *effect,
                               const struct props *keys, enum effect_use use,
                               struct effect_config *config, struct problem *problem);

/* The rest is for other sections that take an effect's keys, from their link() on. */

/* The keys of the effect that a key at `origin` names. NULL if it is unknown or has a mistake. */
const struct props *builder_refer_to_effect(struct builder *builder, const char *name,
                                            struct origin origin);

/* Counts bytes of keys against the board's limit, as quota_take() does. */
bool builder_count_effect_keys(struct builder *builder, size_t bytes, struct origin origin);

/*
 * Checks a section's effect keys, laid over those of `effect`. The keys from `earlier` files count
 * as inherited. If `effect` is NULL it still reports bad values. Returns whether all is well.
 */
bool builder_check_effect_keys(struct builder *builder, const struct props *effect,
                               const struct props *earlier, const struct section *section,
                               enum effect_use use);

/* Lays those of `from` that are effect or layer keys over `keys`. */
void take_effect_keys(struct props *keys, const struct props *from);

/* Notes colours that are valid, but probably not what was meant. */
void note_odd_colors(const struct props *keys, struct report *report);
