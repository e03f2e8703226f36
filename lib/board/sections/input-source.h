/* The checks of an input's source that need the rest of the board. */
#pragma once

#include "lib/board/builder.h"
#include "lib/sources/source-config.h"

/* For link(): reports a `pin` that is not an input pin of a chip. */
void input_source_link(struct builder *builder, const struct section *section,
                       const struct source_config *source);
