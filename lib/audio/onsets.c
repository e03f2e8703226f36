/*
 * Two features are measured in each of four registers. An attack is a rise in loudness over the
 * last few blocks, as a drum makes. A note is a rise over all that still rings, so a change of
 * harmony counts and a repeated hi-hat hardly does. Each is scaled by its own spread, so a quiet
 * instrument that keeps time has as much say as a loud one.
 *
 * A third feature, the punch, is the rise in amplitude of the whole. It favours the loud strokes.
 */
#include "lib/audio/onsets.h"

#include <math.h>

#include "lib/audio/block.h"
#include "lib/util/macros.h"

#define AVERAGE_BLOCKS (3 * BLOCKS_PER_SEC)
#define FIRST_BLOCKS 4      /* which the spectrum's longest window takes to fill */
#define RINGING_KEPT 0.985F /* each block */
#define PUNCH_ACCENT 2.0F
#define TINY 1e-9F

/* These are shares of the loudness. */
#define LEAST_SPREAD 0.008F /* a feature that varies less is noise, and is not scaled up */
#define LIVELY_SPREAD 0.02F
#define CLEAR_ATTACK 0.045F

#define USUAL_ATTACK_BLOCKS 10
#define CALM_BLOCKS (2 * BLOCKS_PER_SEC)

#define DEEP_BANDS 6     /* up to 70 Hz */
#define DEEP_SHARE 0.03F /* of the power */

/* The bass marks the beat, while the treble often plays between the beats. */
static const struct {
	unsigned end_band;
	float strength, accent;
} registers[ONSET_REGISTERS] = {
	{ 14, 1, 1.5F },                   /* up to 150 Hz */
	{ 32, 1, 0.7F },                   /* 800 Hz */
	{ 49, 1, 0.5F },                   /* 3.9 kHz */
	{ LEVELS_BAND_COUNT, 0.5F, 0.2F }, /* 16 kHz */
};

struct features {
	float attacks[ONSET_REGISTERS], notes[ONSET_REGISTERS], punch;
	float loudness, power, deep_power;
};

static struct features measure(struct onsets *onsets, const float *bands)
{
	float *oldest = onsets->earlier[onsets->blocks % ONSET_MEMORY];
	struct features features = { 0 };

	for (unsigned band = 0, r = 0; band < LEVELS_BAND_COUNT; band++) {
		float amplitude = sqrtf(bands[band]), loudness = sqrtf(amplitude), before = 0;

		r += band == registers[r].end_band;
		for (unsigned i = 0; i < ONSET_MEMORY; i++)
			before = MAX(before, onsets->earlier[i][band]);
		features.attacks[r] += MAX(loudness, before) - before;
		features.notes[r] += MAX(loudness, onsets->ringing[band]) - onsets->ringing[band];
		features.punch += MAX(amplitude, before * before) - before * before;
		features.loudness += loudness;
		features.power += bands[band];
		features.deep_power += band < DEEP_BANDS ? bands[band] : 0;
		oldest[band] = loudness;
		onsets->ringing[band] = MAX(loudness, onsets->ringing[band]) * RINGING_KEPT;
	}
	return features;
}

/* What the newest of so many values weighs in an average. */
static float weight_among(unsigned count)
{
	return 1 / (float)CLAMP(count, 1U, (unsigned)AVERAGE_BLOCKS);
}

static void spread_add(struct spread *spread, float value, float weight)
{
	float deviation = value - spread->mean;

	spread->mean += weight * deviation;
	spread->variance = (1 - weight) * (spread->variance + weight * deviation * deviation);
}

/* Adds a value, and returns it in standard deviations from the mean. */
static float standardize(struct spread *spread, float value, float weight, float least_spread)
{
	spread_add(spread, value, weight);
	return (value - spread->mean) / (sqrtf(spread->variance) + least_spread + TINY);
}

/* Noise has attacks in every block, so a clear one must stand above those before it. */
static void count_calm(struct onsets *onsets, float attack, float loudness)
{
	float excess = attack - onsets->usual_attack;

	onsets->usual_attack += excess / USUAL_ATTACK_BLOCKS;
	onsets->calm_blocks = excess > CLEAR_ATTACK * loudness ? 0 : onsets->calm_blocks + 1;
}

static struct onset weigh(struct onsets *onsets, const struct features *features, float weight)
{
	float least = LEAST_SPREAD * onsets->loudness, upper_attack = 0;
	struct onset onset = {
		.accent = PUNCH_ACCENT * standardize(&onsets->punch, features->punch, weight, 0),
	};

	for (unsigned r = 0; r < ONSET_REGISTERS; r++) {
		float sum = standardize(&onsets->attacks[r], features->attacks[r], weight, least) +
		            standardize(&onsets->notes[r], features->notes[r], weight, least);

		onset.strength += registers[r].strength * sum;
		onset.accent += registers[r].accent * sum;
		/* The bass is left out, since low notes throb when they are held together. */
		upper_attack += r > 0 ? features->attacks[r] : 0;
	}
	spread_add(&onsets->upper_attack, upper_attack, weight);
	count_calm(onsets, upper_attack, features->loudness);
	return onset;
}

struct onset onsets_add(struct onsets *onsets, const float bands[static LEVELS_BAND_COUNT])
{
	struct features features = measure(onsets, bands);
	float weight = weight_among(++onsets->blocks);

	onsets->loudness += weight * (features.loudness - onsets->loudness);
	onsets->power += weight * (features.power - onsets->power);
	onsets->deep_power += weight * (features.deep_power - onsets->deep_power);
	/* Any sound starts with a rise out of nothing, which would dwarf those that follow. */
	if (onsets->blocks <= FIRST_BLOCKS)
		return (struct onset){ 0 };
	return weigh(onsets, &features, weight_among(onsets->blocks - FIRST_BLOCKS));
}

bool onsets_are_lively(const struct onsets *onsets)
{
	return onsets->calm_blocks < CALM_BLOCKS &&
	       sqrtf(onsets->upper_attack.variance) > LIVELY_SPREAD * onsets->loudness;
}

bool onsets_are_calm(const struct onsets *onsets)
{
	return onsets->blocks >= BLOCKS_PER_SEC && !onsets_are_lively(onsets);
}

bool onsets_are_deep(const struct onsets *onsets)
{
	return onsets->deep_power > DEEP_SHARE * onsets->power;
}
