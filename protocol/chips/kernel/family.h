/*
 * `model = kernel`: devices of the Linux LED class, as one chip. Its back end does the I/O, so its
 * driver has only the pure operations.
 *
 * Channel N is device N. A device that may show colours has that channel for red, and two more
 * after the last device's. So no channel that a user can name depends on what is plugged in.
 */
#pragma once

#include "lib/value/device-value.h"
#include "protocol/chips/chip.h"

#define KERNEL_MAX_DEVICES 64

struct kernel_device {
	char folder[DEVICE_NAME_SIZE]; /* its last name may have a * */
	/* As found when the configuration was read. A device that was absent may do anything. */
	unsigned green_channel; /* from 1, and blue follows it; 0 on a mono device */
	bool cannot_blink;
};

struct kernel_settings {
	size_t count;
	struct kernel_device devices[KERNEL_MAX_DEVICES];
};

/* It starts lit. Both times are 0 on a device that does not blink. */
struct kernel_blink {
	uint32_t on_ms, off_ms;
};

/* A scene's program. */
struct kernel_program {
	struct kernel_blink blinks[KERNEL_MAX_DEVICES];
};

extern const struct chip_model kernel_models[];
extern const struct chip_offload kernel_offload;

static inline const struct kernel_settings *kernel_settings(const struct chip_settings *settings)
{
	return settings->family;
}
