/* The loop's list of output_request() and output_sync() calls that are still to be answered. */
#pragma once

#include "daemon/output/i2c/i2c-chip.h"

/* Answers those that are done. */
void requests_update(struct output *output);

/* Lets go of a device that has left the board. Its requests fail at the next update. */
void requests_orphan(struct device *device);

void requests_cancel(struct output *output);
