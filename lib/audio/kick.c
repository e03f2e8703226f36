/*
 * A kick is a leap in the power below 120 Hz. The leap must be well above the preceding blocks,
 * which rules out the slow throb of a chord. It must also be comparable with recent leaps and
 * peaks, which rules out the start of a bass note.
 *
 * After silence every sound is a leap, even a steady tone. Only then does the detector wait a few
 * blocks, to hear whether the sound dies away as a drum does.
 */
#include "lib/audio/kick.h"

#include <math.h>
#include <string.h>

#define LEAP 1.7F              /* times the power before */
#define SHARE_OF_RISES 0.3F    /* of the largest recent leap */
#define SHARE_OF_SOUND 0.05F   /* of the power at all frequencies */
#define SHARE_OF_LOUDEST 0.25F /* of the loudest recent block */
#define DIED_AWAY 0.85F        /* of the highest peak */
#define DEAF_BLOCKS 11         /* which allows 250 kicks a minute */
#define TRIAL_BLOCKS 4
#define MEMORY_BLOCKS (2 * BLOCKS_PER_SEC)

/* A fourth-order Butterworth low-pass at 120 Hz for SLOW_RATE, as two biquads. */
static const struct {
	float gain, a1, a2;
} sections[2] = {
	{ 0.01277357F, -1.57523998F, 0.62633426F },
	{ 0.01434337F, -1.76882786F, 0.82620133F },
};

/* A short block counts as if silence filled it up. */
static float bass_power(struct kick_detector *detector, const struct block *block)
{
	float sum = 0;

	for (unsigned i = 0; i < block->slow_count; i++) {
		/* The offset keeps silence from sinking into denormal numbers, which are slow. */
		float value = block->slow[i] + 1e-12F;

		for (unsigned s = 0; s < ARRAY_SIZE(sections); s++) {
			float *state = detector->filter[s], input = value * sections[s].gain;

			value = input + state[0];
			state[0] = 2 * input - sections[s].a1 * value + state[1];
			state[1] = input - sections[s].a2 * value;
		}
		sum += value * value;
	}
	return sum * SLOW_FACTOR * BLOCKS_PER_SEC / SAMPLE_RATE;
}

static bool leaps(struct kick_detector *detector, float power)
{
	float before = 0;

	/* A stroke may begin at the very end of a block, so the last block does not count. */
	for (unsigned i = 1; i < KICK_HISTORY; i++)
		before = MAX(before, detector->history[i]);
	memmove(detector->history + 1, detector->history, (KICK_HISTORY - 1) * sizeof(float));
	detector->history[0] = power;

	float rise = power - before, largest = recent_add(&detector->rises, rise);

	return power > LEAP * before && rise > SHARE_OF_RISES * largest;
}

static bool has_weight(struct kick_detector *detector, float bass, float power)
{
	/* The bass comes out of its filter late, so it may belong to the block before. */
	float whole = MAX(power, detector->last_power);
	float loudest = recent_add(&detector->powers, power);

	detector->last_power = power;
	return bass > SHARE_OF_SOUND * whole && whole > SHARE_OF_LOUDEST * loudest;
}

static float peak_of(const struct block *block)
{
	float peak = 0;

	for (unsigned i = 0; i < block->fast_count; i++)
		peak = fmaxf(peak, fabsf(block->fast[i]));
	return peak;
}

/* Judges by peaks, since a block holds too little of a low tone for its power to be steady. */
static bool dies_away(struct kick_detector *detector, const struct block *block)
{
	float peak = peak_of(block);

	detector->trial_summit = MAX(detector->trial_summit, peak);
	/* A short block may even miss the tone's crest. */
	if (block->fast_count < BLOCK_FRAMES)
		return false;
	detector->trial--;
	if (peak >= DIED_AWAY * detector->trial_summit)
		return false;
	detector->trial = 0;
	return true;
}

bool kick_detect(struct kick_detector *detector, const struct block *block, float power, bool sound)
{
	float bass = bass_power(detector, block);
	bool leap = leaps(detector, bass), weight = has_weight(detector, bass, power);
	/* The filter lags, so the first few blocks after silence all count as the beginning. */
	bool beginning = detector->memory < DEAF_BLOCKS;

	if (sound)
		detector->memory = beginning ? detector->memory + 2 : MEMORY_BLOCKS;
	else if (detector->memory > 0)
		detector->memory--;

	if (detector->deaf > 0) {
		detector->deaf--;
		return detector->trial > 0 && dies_away(detector, block);
	}
	if (!sound || !leap || !weight)
		return false;
	detector->deaf = DEAF_BLOCKS;
	if (beginning) {
		detector->trial = TRIAL_BLOCKS;
		detector->trial_summit = peak_of(block);
	}
	return !beginning;
}
