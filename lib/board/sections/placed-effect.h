/* What [zone] and [cue] share: an effect with keys of its own, on a target. */
#pragma once

#include "lib/board/builder.h"

/* The keys of a zone or a cue, without those of its effect. */
struct placement {
	const char *target, *effect, *when;
};

struct placed_effect placed_effect_build(struct builder *builder, const struct section *written,
                                         struct placement placement, enum effect_use use);
void placed_effect_add_notes(struct builder *builder, const struct section *section,
                             const struct placed_effect *placed);

/* Prints every key that counts: its own, its effect's and the defaults. */
void placed_effect_print_keys(const struct board_printer *printer,
                              const struct placed_effect *placed, enum effect_use use);
