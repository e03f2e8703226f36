/*
 * What the IS31FL3216 and the IS31FL319x families share: one register for the cascade role, the
 * current and the audio gain. The current is 1 to 8 times a `unit` of microamps.
 */
#pragma once

#include "protocol/chips/keys.h"

enum chip_agc {
	CHIP_AGC_OFF,
	CHIP_AGC_FAST,
	CHIP_AGC_SLOW,
	CHIP_AGC_ON, /* fast, where the chip has two speeds */
};

/* Both families' settings begin with this. */
struct eight_steps_settings {
	const char *cascade_from; /* borrowed from the board */
	double line_in_gain;      /* dB */
	enum chip_agc line_in_agc;
};

extern const struct key eight_steps_keys[];
void eight_steps_check(struct chip_check *check);

static inline struct eight_steps_settings *
eight_steps_settings(const struct chip_settings *settings)
{
	return settings->family;
}

/* A scene's current is one byte: the step, from 0 to 7. */
#define EIGHT_STEPS_SIZE 1

static inline uint8_t eight_steps_of(const struct chip_scene *scene)
{
	return *(const uint8_t *)scene->current;
}

struct chip_current_range eight_steps_range(const struct chip_settings *settings, double unit);
void eight_steps_dim(const struct chip_settings *settings, double unit, double ceiling,
                     void *current, struct channel_gain *gain);
uint8_t eight_steps_encode(const struct chip_settings *settings, uint8_t step);
uint8_t eight_steps_decode(uint8_t value);

/* The channels that have an LED. Bit 0 is channel 1. */
unsigned wired_mask(const struct chip_settings *settings);
