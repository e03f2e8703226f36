/* The unit in which sound is captured and analysed. */
#pragma once

#include <stdint.h>

#define BLOCK_RATE 48000
/* Wake-ups cost more than the arithmetic, so a block is as long as the eye allows: 20 ms. */
#define BLOCKS_PER_SEC 50
#define BLOCK_FRAMES (BLOCK_RATE / BLOCKS_PER_SEC)

/* The bass is studied at a lower rate, where a long look at it is cheap. */
#define SLOW_FACTOR 16
#define SLOW_RATE (BLOCK_RATE / SLOW_FACTOR)
#define SLOW_FRAMES (BLOCK_FRAMES / SLOW_FACTOR)

struct block {
	int16_t frames[BLOCK_FRAMES][2]; /* left, right */
};

/* Both channels as one, from -1 to 1. */
struct mono_block {
	float fast[BLOCK_FRAMES];
	float slow[SLOW_FRAMES];
};
