#include "daemon/output/backends.h"

extern const struct backend_type kernel_backend, simulated_kernel_backend;
extern const struct backend_type simulator_backend, i2c_dev_backend;

const struct backend_type *const backend_types[] = {
	&kernel_backend,
	&simulated_kernel_backend,
	&simulator_backend,
	&i2c_dev_backend,
};

const size_t backend_type_count = ARRAY_SIZE(backend_types);
