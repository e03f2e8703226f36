#include "lib/audio/analysis.h"

#include <math.h>
#include <string.h>

#include "lib/audio/envelope.h"
#include "lib/audio/kick.h"
#include "lib/audio/scale.h"
#include "lib/audio/spectrum.h"
#include "lib/audio/tracker.h"

#define FULL_SCALE 32768.0F
#define SINE_POWER 0.5F
#define GATE_HOLD_BLOCKS 15
#define SUDDEN_RATIO 4.0F                 /* 6 dB over the last block */
#define SHORTEST_BLOCK (BLOCK_FRAMES / 4) /* except for the first after silence */

#define DECIMATOR_ORDER 4

/* One channel of the block so far. */
struct tally {
	int16_t lowest, highest;
	int32_t sum;
	int64_t squares;
};

struct channel_power {
	float mean, peak;
};

struct analysis {
	float fixed_reference; /* 0 for automatic gain */
	float gate_power;
	unsigned gate_hold; /* blocks until the gate closes */

	struct block block;
	struct tally tallies[2];
	struct channel_power last[2]; /* of the block before */
	uint32_t integrators[DECIMATOR_ORDER], combs[DECIMATOR_ORDER];
	struct spectrum *spectrum;
	struct kick_detector kick;
	struct tracker tracker;

	struct reference whole, peaks, ranges[RANGE_COUNT];
	struct band_references bands;
	struct envelope envelopes[LEVELS_VALUE_COUNT];
	struct levels levels;
};

static void count_slice(struct tally *tally, const struct slice *slice, unsigned channel)
{
	for (unsigned i = 0; i < SLICE_FRAMES; i++) {
		int16_t sample = slice->frames[i][channel];

		tally->sum += sample;
		tally->squares += (uint32_t)(sample * sample);
		tally->lowest = MIN(tally->lowest, sample);
		tally->highest = MAX(tally->highest, sample);
	}
}

/* Measures about the block's own mean, since a microphone's offset is not sound. */
static struct channel_power measure(const struct tally *tally, int64_t frames)
{
	int64_t spread = tally->squares * frames - (int64_t)tally->sum * tally->sum;
	float peak = (float)(tally->highest - tally->lowest) / (2 * FULL_SCALE);

	return (struct channel_power){
		.mean = (float)spread / (float)(frames * frames) / (FULL_SCALE * FULL_SCALE),
		.peak = peak * peak * SINE_POWER,
	};
}

/* The slow samples come from a CIC filter. Its sums wrap by design, and its gain is 2^16. */
static void mix_down(struct analysis *analysis, const struct slice *slice)
{
	struct block *block = &analysis->block;
	uint32_t *sums = analysis->integrators;
	float *fast = block->fast + block->fast_count;
	int32_t mixed[SLICE_FRAMES];

	/* Apart from the filter, this loop can be vectorised. */
	for (unsigned i = 0; i < SLICE_FRAMES; i++) {
		mixed[i] = (slice->frames[i][0] + slice->frames[i][1]) >> 1;
		fast[i] = (float)mixed[i] / FULL_SCALE;
	}
	block->fast_count += SLICE_FRAMES;

	for (unsigned slow = 0; slow < SLICE_FRAMES / SLOW_FACTOR; slow++) {
		for (unsigned i = slow * SLOW_FACTOR; i < (slow + 1) * SLOW_FACTOR; i++) {
			sums[0] += (uint32_t)mixed[i];
			sums[1] += sums[0];
			sums[2] += sums[1];
			sums[3] += sums[2];
		}

		uint32_t value = sums[DECIMATOR_ORDER - 1];

		for (unsigned stage = 0; stage < DECIMATOR_ORDER; stage++) {
			uint32_t earlier = analysis->combs[stage];

			analysis->combs[stage] = value;
			value -= earlier;
		}
		block->slow[block->slow_count++] = (float)(int32_t)value / (FULL_SCALE * 65536);
	}
}

static void show_spectrum(struct analysis *analysis, const struct spectrum_power *power,
                          float whole, struct levels *now)
{
	float *const ranges[RANGE_COUNT] = { &now->bass, &now->mid, &now->treble };
	float fixed = analysis->fixed_reference;

	for (unsigned i = 0; i < RANGE_COUNT; i++) {
		float reference = reference_follow(&analysis->ranges[i], fixed, power->ranges[i],
		                                   least_for_part(whole));

		*ranges[i] = scale_level(power->ranges[i], reference);
	}
	scale_bands(&analysis->bands, fixed, whole, power->bands, now->bands);
}

static void show(struct analysis *analysis, struct channel_power left, struct channel_power right,
                 const struct spectrum_power *spectrum, struct levels *now)
{
	float fixed = analysis->fixed_reference;
	float whole = reference_follow(&analysis->whole, fixed, MAX(left.mean, right.mean),
	                               analysis->gate_power);
	float peaks = reference_follow(&analysis->peaks, fixed, MAX(left.peak, right.peak), whole);

	now->left = scale_level(left.mean, whole);
	now->right = scale_level(right.mean, whole);
	now->peak_left = scale_level(left.peak, peaks);
	now->peak_right = scale_level(right.peak, peaks);
	show_spectrum(analysis, spectrum, whole, now);
}

/* Puts the measured levels through their envelopes, and derives the others from them. */
static void steady(struct analysis *analysis, struct levels *now)
{
	bool calm = onsets_are_calm(&analysis->tracker.onsets);

	for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
		levels_set(now, i,
		           envelope_follow(&analysis->envelopes[i], levels_get(now, i), calm));
	now->level = MAX(now->left, now->right);
	now->peak_left = MAX(now->peak_left, now->left);
	now->peak_right = MAX(now->peak_right, now->right);
}

static void keep_time(struct analysis *analysis, float power, const struct spectrum_power *spectrum,
                      struct levels *now)
{
	now->kick = levels_release(analysis->levels.kick);
	now->beat = levels_release(analysis->levels.beat);
	if (kick_detect(&analysis->kick, &analysis->block, power, now->sound)) {
		now->kick = 1;
		now->kicks++;
	}
	tracker_add(&analysis->tracker, analysis->block.fast_count, spectrum->bands, now);
}

static void judge_block(struct analysis *analysis, struct channel_power left,
                        struct channel_power right)
{
	struct levels now = { .beats = analysis->levels.beats, .kicks = analysis->levels.kicks };
	float power = MAX(left.mean, right.mean);
	struct spectrum_power spectrum = { 0 };

	if (power > analysis->gate_power)
		analysis->gate_hold = GATE_HOLD_BLOCKS;
	else if (analysis->gate_hold > 0)
		analysis->gate_hold--;
	now.sound = analysis->gate_hold > 0;

	spectrum_add(analysis->spectrum, &analysis->block);
	/* Behind a closed gate the references stand still, so a pause does not raise the gain. */
	if (now.sound) {
		spectrum_measure(analysis->spectrum, !analysis->levels.sound, &spectrum);
		show(analysis, left, right, &spectrum, &now);
	}
	steady(analysis, &now);
	keep_time(analysis, power, &spectrum, &now);
	analysis->levels = now;
}

static void begin_block(struct analysis *analysis)
{
	analysis->block.fast_count = analysis->block.slow_count = 0;
	for (unsigned channel = 0; channel < 2; channel++)
		analysis->tallies[channel] =
			(struct tally){ .lowest = INT16_MAX, .highest = INT16_MIN };
}

const struct levels *analysis_add(struct analysis *analysis, const struct slice *slice)
{
	struct channel_power powers[2], *last = analysis->last;

	mix_down(analysis, slice);

	unsigned frames = analysis->block.fast_count;
	float missing = 1 - (float)frames * BLOCKS_PER_SEC / SAMPLE_RATE;

	for (unsigned channel = 0; channel < 2; channel++) {
		count_slice(&analysis->tallies[channel], slice, channel);
		powers[channel] = measure(&analysis->tallies[channel], frames);
		/* Pad a short block with the previous block's power, so all weigh the same. */
		powers[channel].mean += missing * (last[channel].mean - powers[channel].mean);
	}

	float before = MAX(MAX(last[0].mean, last[1].mean), analysis->gate_power);
	bool is_sudden = MAX(powers[0].mean, powers[1].mean) > SUDDEN_RATIO * before &&
	                 (frames >= SHORTEST_BLOCK || !analysis->levels.sound);

	if (frames < BLOCK_FRAMES && !is_sudden)
		return NULL;
	judge_block(analysis, powers[0], powers[1]);
	memcpy(last, powers, sizeof(powers));
	begin_block(analysis);
	return &analysis->levels;
}

struct analysis *analysis_new(double gain, double noise_gate)
{
	struct analysis *analysis = NEW(struct analysis, 1);

	analysis->fixed_reference = isnan(gain) ? 0 : SINE_POWER / powf(10, (float)gain / 10);
	analysis->gate_power = powf(10, (float)noise_gate / 10);
	analysis->spectrum = spectrum_new();
	begin_block(analysis);
	return analysis;
}

void analysis_free(struct analysis *analysis)
{
	if (!analysis)
		return;
	spectrum_free(analysis->spectrum);
	free(analysis);
}
