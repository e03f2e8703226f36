/* The breathing times T0 to T4 of the IS31FL3196A and SN3199, to and from their codes. */
#pragma once

#include "protocol/chips/offload.h"

#define IS31FL319X_GROUP_SIZE 3 /* channels that share a breath */
#define IS31FL319X_MAX_GROUPS 3

/* The group's PWM values are the peak. With BREATH_OFF it shows them as they are. */
struct group_breath {
	enum breath_mode mode;
	usec_t delay[IS31FL319X_GROUP_SIZE];
	usec_t rise, hold, fall;
	usec_t rest[IS31FL319X_GROUP_SIZE];
};

struct breath_codes {
	uint8_t delay[IS31FL319X_GROUP_SIZE]; /* T0 */
	uint8_t shape;                        /* T1 to T3 */
	uint8_t rest[IS31FL319X_GROUP_SIZE];  /* T4 */
};

/* Takes the nearest times that the chip has. */
struct breath_codes is31fl319x_encode_breath(const struct group_breath *breath);

/* Moves each time that the mode uses to the nearest that the chip has. */
void is31fl319x_nearest_breath(struct group_breath *breath);
