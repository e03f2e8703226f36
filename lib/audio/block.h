/*
 * Sound is read in slices and analysed in blocks. Drawing the LEDs costs more than the analysis, so
 * a block is as long as the eye allows, 20 ms. Only a sudden sound ends one early.
 */
#pragma once

#include <stdint.h>

#define SAMPLE_RATE 48000
#define BLOCKS_PER_SEC 50
#define BLOCK_FRAMES (SAMPLE_RATE / BLOCKS_PER_SEC)
#define BLOCK_SLICES 20
#define SLICE_FRAMES (BLOCK_FRAMES / BLOCK_SLICES)

/* The bass is analysed at a lower sample rate, where a long window is cheap. */
#define SLOW_FACTOR 16
#define SLOW_RATE (SAMPLE_RATE / SLOW_FACTOR)

struct slice {
	int16_t frames[SLICE_FRAMES][2]; /* left, right */
};

/* Both channels as one, from -1 to 1. */
struct block {
	unsigned fast_count, slow_count;
	float fast[BLOCK_FRAMES];
	float slow[BLOCK_FRAMES / SLOW_FACTOR];
};
