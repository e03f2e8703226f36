/* The operations of a back end for I2C chips, on any platform. bus-slot.h has the design. */
#pragma once

#include "daemon/output/backend.h"
#include "daemon/output/i2c/platform.h"

/* Takes the platform over. */
struct backend *i2c_backend_new(struct output_host *host, struct i2c_platform *platform);
