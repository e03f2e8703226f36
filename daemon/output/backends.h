#pragma once

#include "daemon/output/backend.h"

/* A chip belongs to the first back end that drives it. */
extern const struct backend_type *const backend_types[];
extern const size_t backend_type_count;
