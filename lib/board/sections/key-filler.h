/* Puts the values of inputs into one key of a zone or a cue. */
#pragma once

#include "lib/board/board.h"
#include "lib/rules/reference.h"

/* Where the values of `$NAME` come from. */
struct filler {
	const struct board *board;
	reference_lookup_fn lookup;
	const void *userdata;
};

/* NULL if the key is not one in which `$NAME` counts. */
const struct key *find_bindable_key(const char *name);

/* The key must be bindable. Fails as references_fill() does; otherwise the caller frees the text.
 */
MUST_USE int fill_prop(const struct filler *filler, const struct prop *prop, char **ret,
                       struct problem *problem);
