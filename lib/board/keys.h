/* Every key of every section, and the structs that they fill. */
#pragma once

#include "lib/audio/settings.h"
#include "lib/board/chip-values.h"
#include "lib/effects/effect-config.h"

enum on_exit {
	ON_EXIT_OFF,
	ON_EXIT_KEEP
};

struct daemon_settings {
	unsigned fps;
	enum on_exit on_exit;
};

struct chip_section {
	struct board_chip chip;
	struct led_order layout;
	unsigned columns;
	struct position origin;
	double white_balance[3];
	const char *cascade_from;
	struct pin_list inputs, outputs;
	enum {
		AGC_OFF,
		AGC_FAST,
		AGC_SLOW,
		AGC_ON
	} agc;
};

struct led_section {
	const char *chip, *channels;
	struct position position;
};

/* A zone or a cue, without its look keys. */
struct target_section {
	const char *target, *effect;
};

extern const struct key daemon_keys[];           /* struct daemon_settings */
extern const struct key audio_keys[];            /* struct audio_settings */
extern const struct key chip_keys[];             /* struct chip_section */
extern const struct key led_keys[];              /* struct led_section */
extern const struct key zone_keys[], cue_keys[]; /* struct target_section */
