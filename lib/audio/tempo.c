/*
 * A likely period is one whose multiples and subdivisions stand high in the autocorrelation of the
 * onsets, and at which people would tap. The last seconds are folded by each of the two likeliest.
 * The place where the accents pile up is the phase, and their height settles between the two.
 *
 * A long memory rides out fills and syncopation, but would cling to a song that has ended. So a
 * short one is kept beside it, and replaces it when the two have disagreed for a while.
 */
#include "lib/audio/tempo.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/util/macros.h"

#define ESTIMATE_TICKS 20
#define TREND_TICKS 50
#define NEGLIGIBLE 1e-6F

/* The periods that are tried make 186 to 59 beats a minute. */
#define SHORTEST_PERIOD (60.0F * TICKS_PER_SEC / 186)
#define PERIOD_RATIO 1.005F
#define PERIOD_COUNT 232
#define FOLD_SIZE 112 /* holds the longest period, with its drift and an accent's width */
#define USUAL_PERIOD (60.0F * TICKS_PER_SEC / 128)
#define USUAL_OCTAVES 0.8F /* the standard deviation of tempos */
#define SAME_TEMPO 0.04F

/* What a memory keeps from one estimate to the next: they last 1.5 s and 6 s. */
#define RECENT_KEPT 0.875F
#define LASTING_KEPT 0.967F
#define FOLD_TICKS 420.0F /* the age at which an accent counts 1/e */
#define ACCENT_TICKS 3
#define DRIFT_STEP 0.007F
#define DRIFT_STEPS 2
#define DRIFT_COST 0.02F /* a step */

/* A rival must be this much better to replace the grid. */
#define TEMPO_LOYALTY 1.1F
#define PHASE_LOYALTY 1.25F

/* A song has changed if for some time a clear rival has been far better than the grid. */
#define CLEAR_RIVAL 0.15F
#define FAR_BETTER 2.5F
#define MAX_DOUBTS 4
#define TICKS_AFTER_CHANGE 250U

struct guess {
	struct grid grid;
	float score;
};

static float interpolate(const float *values, float place)
{
	int index = (int)place;

	return values[index] + (place - (float)index) * (values[index + 1] - values[index]);
}

/* Beats group in twos and fours, or less often in threes. They divide evenly, or with swing. */
static float salience(const float *lags, float period)
{
	float groups = interpolate(lags, period) + interpolate(lags, 2 * period) +
	               0.3F * interpolate(lags, 3 * period) + interpolate(lags, 4 * period);
	float even = interpolate(lags, period / 2) + interpolate(lags, period / 4);
	float swung = (interpolate(lags, period / 3) + interpolate(lags, period * 2 / 3)) / 2;

	return (groups + MAX(even, swung) / 4) / (3.55F * lags[0] + NEGLIGIBLE);
}

static bool is_same_tempo(float period, float other)
{
	return fabsf(period - other) < SAME_TEMPO * other;
}

/* Leans to the tempo of `favoured`, and leaves out that of `barred`. Either may be 0. */
static struct guess likeliest_period(const float *lags, float favoured, float barred)
{
	struct guess best = { .grid.period = USUAL_PERIOD };
	float period = SHORTEST_PERIOD / PERIOD_RATIO;

	for (unsigned i = 0; i < PERIOD_COUNT; i++) {
		period *= PERIOD_RATIO;

		float loyalty = is_same_tempo(period, favoured) ? TEMPO_LOYALTY : 1;
		float score = loyalty * salience(lags, period);

		if (score <= best.score || is_same_tempo(period, barred))
			continue;

		float oddness = log2f(period / USUAL_PERIOD) / USUAL_OCTAVES;

		score *= expf(-oddness * oddness / 2);
		if (score > best.score)
			best = (struct guess){ .grid.period = period, .score = score };
	}
	return best;
}

/* For each age up to the period, sums the accents there and at whole periods before. */
static void fold(const struct tempo *tempo, float period, float sums[static FOLD_SIZE])
{
	unsigned count = (unsigned)period + ACCENT_TICKS + 1;
	float weight = 1, kept = expf(-period / FOLD_TICKS);

	for (unsigned beat = 1, back = 0; back < tempo->ticks; beat++) {
		const float *accents = tempo->accents + tempo->newest + back;
		unsigned end = MIN(count, tempo->ticks - back);

		for (unsigned age = 0; age < end; age++)
			sums[age] += weight * accents[age];
		weight *= kept;
		back = (unsigned)lroundf((float)beat * period);
	}
	for (unsigned age = 0; age + ACCENT_TICKS <= count; age++) {
		for (unsigned i = 1; i < ACCENT_TICKS; i++)
			sums[age] += sums[age + i];
		sums[age] *= 1 - (float)age / (FOLD_TICKS + period / 2);
	}
}

/* The folded accents at a share of the period before `age`. */
static float accent_before(const float *sums, float period, float age, float share)
{
	float place = age + share * period;

	return interpolate(sums, place < period ? place : place - period);
}

/* In swing and in dotted rhythms a short note leads up to the beat, and a long one starts on it. */
static float lead_in(const float *sums, float period, float age)
{
	float swung = accent_before(sums, period, age, 1.0F / 3) -
	              accent_before(sums, period, age, 2.0F / 3);
	float dotted = accent_before(sums, period, age, 1.0F / 4) -
	               accent_before(sums, period, age, 3.0F / 4);

	return swung / 3 + dotted / 6;
}

/* Finds the phase for a period. Leans to `expected_age`, unless that is NAN. */
static struct guess place_grid(const struct tempo *tempo, float period, float expected_age)
{
	struct guess best = { .grid.period = period };
	float sums[FOLD_SIZE] = { 0 };

	fold(tempo, period, sums);
	for (unsigned i = 0; i < (unsigned)ceilf(period); i++) {
		if (sums[i] <= 0)
			continue;

		float score = sums[i] + lead_in(sums, period, (float)i);
		float age = (float)i + (ACCENT_TICKS - 1) / 2.0F, miss = fabsf(age - expected_age);

		if (miss < period / 8 || miss > period * 7 / 8)
			score *= PHASE_LOYALTY;
		if (score > best.score)
			best = (struct guess){ { period, age }, score };
	}
	return best;
}

/* The root lets a slow grid, which has fewer beats to sum, compete with a fast one. */
static float support(const struct tempo *tempo, struct guess guess)
{
	float accents = place_grid(tempo, guess.grid.period, NAN).score * sqrtf(guess.grid.period);

	return guess.score * powf(accents, 0.7F);
}

static float choose_period(const struct tempo *tempo)
{
	struct guess first = likeliest_period(tempo->lasting, tempo->grid.period, 0);
	struct guess second =
		likeliest_period(tempo->lasting, tempo->grid.period, first.grid.period);

	return (support(tempo, second) > support(tempo, first) ? second : first).grid.period;
}

/* The autocorrelation lags behind a tempo that drifts, so nearby periods are tried too. */
static struct grid choose_grid(const struct tempo *tempo, float period)
{
	const struct grid *last = &tempo->grid;
	struct guess best = { .score = -1 };
	float expected_age = is_same_tempo(period, last->period)
	                             ? fmodf(last->age + ESTIMATE_TICKS, last->period)
	                             : NAN;

	for (int step = -DRIFT_STEPS; step <= DRIFT_STEPS; step++) {
		struct guess guess =
			place_grid(tempo, period * (1 + DRIFT_STEP * (float)step), expected_age);

		guess.score *= 1 - DRIFT_COST * (float)abs(step);
		if (guess.score > best.score)
			best = guess;
	}
	return best.grid;
}

static void notice_new_song(struct tempo *tempo)
{
	float rival = salience(tempo->recent, likeliest_period(tempo->recent, 0, 0).grid.period);
	bool doubt = tempo->grid.period > 0 && rival > CLEAR_RIVAL &&
	             rival > FAR_BETTER * salience(tempo->recent, tempo->grid.period);

	tempo->doubts = doubt ? tempo->doubts + 1 : 0;
	if (tempo->doubts < MAX_DOUBTS)
		return;
	memcpy(tempo->lasting, tempo->recent, sizeof(tempo->lasting));
	tempo->ticks = MIN(tempo->ticks, TICKS_AFTER_CHANGE);
	tempo->doubts = 0;
}

static void estimate(struct tempo *tempo)
{
	for (unsigned lag = 0; lag < TEMPO_LAGS; lag++) {
		tempo->recent[lag] = tempo->recent[lag] * RECENT_KEPT + tempo->fresh[lag];
		tempo->lasting[lag] = tempo->lasting[lag] * LASTING_KEPT + tempo->fresh[lag];
		tempo->fresh[lag] = 0;
	}
	notice_new_song(tempo);

	float period = choose_period(tempo);

	tempo->grid = choose_grid(tempo, period);
	/* The short memory is noisy, so it counts only when the rhythm has all but gone. */
	tempo->clarity =
		fminf(salience(tempo->lasting, period), 2 * salience(tempo->recent, period));
}

static void correlate(float *restrict lags, const float *restrict strengths)
{
	for (unsigned lag = 0; lag < TEMPO_LAGS; lag++)
		lags[lag] += strengths[0] * strengths[lag];
}

bool tempo_add(struct tempo *tempo, struct onset onset)
{
	unsigned newest = (tempo->newest + TEMPO_HISTORY - 1) % TEMPO_HISTORY;
	float strength = onset.strength - tempo->trend;

	/* A steady tone would sink into denormal numbers, which are slow. */
	if (fabsf(strength) < NEGLIGIBLE)
		strength = 0;
	tempo->trend += strength / TREND_TICKS;
	tempo->strengths[newest] = tempo->strengths[newest + TEMPO_HISTORY] = strength;
	tempo->accents[newest] = tempo->accents[newest + TEMPO_HISTORY] =
		fabsf(onset.accent) < NEGLIGIBLE ? 0 : onset.accent;
	tempo->newest = newest;
	tempo->ticks = MIN(tempo->ticks + 1, (unsigned)TEMPO_HISTORY);
	correlate(tempo->fresh, tempo->strengths + newest);

	if (++tempo->fresh_ticks < ESTIMATE_TICKS)
		return false;
	tempo->fresh_ticks = 0;
	estimate(tempo);
	return true;
}
