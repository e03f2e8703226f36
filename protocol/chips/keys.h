/* The keys of [chip] that a family adds to the common ones, and its checks of them. */
#pragma once

#include "lib/value/device-value.h"
#include "protocol/chips/chip.h"

/* What a family's keys tell the board about a chip's connections. All of it is optional. */
struct chip_wiring {
	unsigned scan_lines;         /* of a matrix: the rows in use */
	unsigned usable_channels;    /* those that `layout` and [led] may name; 0 for all */
	const char *cascade_from;    /* the master's name */
	const char *why_not_cascade; /* an error, if the chip can be neither master nor slave */
	struct gpio_spec intb_gpio, mark_gpio;
	unsigned mark_channel;
	uint8_t default_pin_levels;
};

/* One [chip] section, parsed and being checked. */
struct chip_check {
	const struct chip_model *model;
	struct props *keys; /* a check adds a default that depends on other keys, for --check */
	struct origin origin;
	struct report *report;
	struct chip_settings *settings;
	struct chip_wiring wiring;
	/* attribute_read(), for parts that describe themselves in sysfs. A family does no I/O. */
	char *(*read_attribute)(const char *folder, const char *name);
};

struct chip_keys {
	size_t settings_size;        /* of the struct at chip_settings.family */
	const struct key *tables[4]; /* each fills that struct; the list ends with NULL */
	/* Optional: reports mistakes, then fills the wiring and what follows in the settings. */
	void (*check)(struct chip_check *check);
	/* Optional: refuses what this chip shares with an earlier one of its model. */
	void (*check_sharing)(const struct chip_check *check, const struct chip_settings *other,
	                      const char *other_name);
	/*
	 * Optional, where a channel may stand for a whole RGB LED, whose red it is: the channel of
	 * its green, which blue follows. 0 for a plain channel. Channels count from 1.
	 */
	unsigned (*find_green)(const struct chip_settings *settings, unsigned channel);
	/* Optional. Where channels are devices and not pins: the folder of a channel's, from 1. */
	const char *(*find_device)(const struct chip_settings *settings, unsigned channel);
};

static inline bool chip_has_key(const struct chip_check *check, const char *key)
{
	return props_find(check->keys, key);
}

/* These report at the key's line, or at the section's if the key is not given. */
#define CHIP_ERROR(check, key, ...) \
	report_error((check)->report, props_origin((check)->keys, key, (check)->origin), \
	             __VA_ARGS__)
#define CHIP_NOTE(check, key, ...) \
	report_note((check)->report, props_origin((check)->keys, key, (check)->origin), __VA_ARGS__)

static inline void chip_key_needs(const struct chip_check *check, const char *key,
                                  const char *other)
{
	if (chip_has_key(check, key) && !chip_has_key(check, other))
		CHIP_NOTE(check, key, "%s does nothing without %s", key, other);
}
