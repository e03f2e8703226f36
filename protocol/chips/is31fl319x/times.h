/* The breathing times T0 to T4 of the IS31FL3196A and SN3199, to and from their codes. */
#pragma once

#include "protocol/chips/scene.h"

struct breath_codes {
	uint8_t delay[CHIP_GROUP_SIZE]; /* T0 */
	uint8_t shape;                  /* T1 to T3 */
	uint8_t rest[CHIP_GROUP_SIZE];  /* T4 */
};

/* Takes the nearest times that the chip has. */
struct breath_codes is31fl319x_encode_breath(const struct chip_breath *breath);

void is31fl319x_nearest_breath(struct chip_breath *breath);
