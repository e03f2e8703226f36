#include "daemon/output/backends.h"

#include "daemon/output/backend-list.h" /* made by meson.build */

#define DECLARE(name) extern const struct backend_type name##_backend;
#define LIST(name) &name##_backend,

BACKENDS(DECLARE)
const struct backend_type *const backend_types[] = { BACKENDS(LIST) };

const size_t backend_type_count = ARRAY_SIZE(backend_types);
