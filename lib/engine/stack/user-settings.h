/* Power, brightness and pins, as users have set them. Kept by chip name, even for absent chips. */
#pragma once

#include "lib/board/board.h"

#define SETTING_UNSET (-1)

struct user_settings {
	char chip[NAME_MAX_BYTES + 1]; /* empty for the master */
	int power, brightness;         /* or SETTING_UNSET */
	int lit_brightness;            /* the last brightness above 0; or 0 if none was set */
	uint8_t pins_set, pin_levels;
	uint8_t pins_unset; /* only when applied: these pins return to their defaults */
};

struct user_settings_list {
	struct user_settings *items;
	size_t count;
};

/* A chip's settings, with the defaults where no user has set one. */
struct controls {
	bool power;
	unsigned brightness, lit_brightness;
	uint8_t pin_levels;
};

/* Applies each field that is not SETTING_UNSET. */
void user_settings_apply(struct user_settings_list *list, const struct user_settings *settings);

/* A `chip` of NULL is the master. */
struct controls user_settings_controls(const struct user_settings_list *list,
                                       const struct board_chip *chip);
