/* One device of the LED class, as its worker knows it. Any call may wait for the device's bus. */
#pragma once

#include <sys/types.h>

#include "protocol/chips/kernel/class.h"
#include "protocol/chips/kernel/family.h"

/* Who makes a device blink. */
enum blinker {
	BLINKER_NONE,
	BLINKER_TIMER,
	BLINKER_PATTERN,
	BLINKER_WORKER, /* the device has neither trigger, or its files stayed closed to us */
};

struct device_traffic {
	uint64_t writes, bytes, errors;
};

struct led_device {
	const char *pattern; /* of its folder, as configured */
	char *folder;        /* the match that was found last */
	struct device_traffic *traffic;
	char *loan; /* NULL while the device is not ours */

	ino_t inode;
	struct led_emitters emitters;
	struct led_triggers triggers;
	bool triggers_failed;

	/* What was written last. */
	bool is_known;
	unsigned levels[LED_CLASS_MAX_COLORS];
	enum blinker blinker;
	struct kernel_blink blink;
	bool is_blinking; /* false between the choice of a blinker and device_start_blink() */
	usec_t since;     /* of that choice, and then of the start */
};

/* Each of these describes its failure. The caller then calls it again later. */

/* Takes the device over if it is new, and lets go of one that has gone: -ENODEV. */
int device_find(struct led_device *device, struct problem *problem);

/*
 * Shows a colour, or prepares its blink, in the fewest writes. It lowers `next` to the time at
 * which it must be called again.
 */
int device_show(struct led_device *device, const uint8_t rgb[3], struct kernel_blink blink,
                usec_t *next, struct problem *problem);

/* Whether a prepared blink still waits for access to its trigger's files. */
bool device_awaits_access(const struct led_device *device);

/* Starts the prepared or running blink from its lit half. */
int device_start_blink(struct led_device *device, usec_t now, struct problem *problem);

/* Makes the next device_show() write everything, and remove a trigger that is not ours. */
void device_forget(struct led_device *device);

/* Gives the device back. With `keep_light`, one that is lit or blinks is left as it is. */
void device_release(struct led_device *device, bool keep_light);
