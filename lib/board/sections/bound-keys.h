/*
 * The keys of a zone or a cue that hold a `$NAME`. The rest of the board sees a stand-in for each:
 * a value that the key takes, so that the effect can be checked as a whole.
 */
#pragma once

#include "lib/board/builder.h"
#include "lib/rules/reference.h"

/* Copies the section with stand-ins, and gives those keys as they were written. */
struct section section_with_stand_ins(struct builder *builder, const struct section *section,
                                      enum effect_use use, struct props *bound);
void section_copy_clear(struct section *section);

/* Lists the inputs of the bound keys, and reports each default or listed value that cannot show. */
void bound_keys_link(struct builder *builder, struct placed_effect *placed, enum effect_use use);

/* Gives all of its keys, filled in, as props_copy() would. The errors are references_fill()'s. */
MUST_USE int bound_keys_fill(const struct board *board, const struct placed_effect *placed,
                             reference_lookup_fn lookup, const void *userdata, struct props *ret,
                             struct problem *problem);

/* Whether the effect takes this value of one input, with stand-ins for the others. */
MUST_USE int bound_keys_check(const struct board *board, const struct placed_effect *placed,
                              enum effect_use use, size_t input, const struct input_value *value,
                              struct problem *problem);
