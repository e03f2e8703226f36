#pragma once

#include "lib/board/section.h"

extern const struct section_type *const section_types[];
extern const size_t section_type_count;

/* Steps through the tables of a type's own keys. NULL past the last. */
const struct key *section_key_table(const struct section_type *type, size_t index);
