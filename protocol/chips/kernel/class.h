/* The formats of the Linux LED class, as of Linux 6.12. Nothing here does I/O. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LED_CLASS_FOLDER "/sys/class/leds"
#define LED_CLASS_MAX_COLORS 16
#define LED_TRIGGER_SIZE 64

/* What the `trigger` file says. */
struct led_triggers {
	char active[LED_TRIGGER_SIZE];
	bool has_timer, has_pattern;
};

/* `list` is NULL where the kernel has no triggers. */
struct led_triggers led_triggers_parse(const char *list);

/* What `max_brightness` and `multi_index` say. */
struct led_emitters {
	unsigned max;
	size_t count; /* 0 on a mono device */
	uint8_t colors[LED_CLASS_MAX_COLORS];
};

/* `multi_index` is NULL for a mono device. Returns false if either text makes no sense. */
bool led_emitters_parse(const char *max_brightness, const char *multi_index,
                        struct led_emitters *ret);

/*
 * Turns red, green and blue light, from 0 to 255, into a level for each emitter; for a mono device,
 * into one level. Light that an emitter can show never rounds to black.
 */
void led_emitters_mix(const struct led_emitters *emitters, const uint8_t rgb[3],
                      unsigned levels[LED_CLASS_MAX_COLORS]);
