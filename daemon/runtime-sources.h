/* Tells the sources what the board and the rules ask of them. */
#pragma once

#include "daemon/sources/sources.h"
#include "lib/engine/rules/rules.h"

/* Gives each [input] section its source, which has the section's index. */
void runtime_sources_configure(struct sources *sources, const struct board *board);

/* Says which parts of the inputs are in use. It follows engine_step(), and does not allocate. */
void runtime_sources_update(struct sources *sources, const struct board *board,
                            const struct rules *rules);
