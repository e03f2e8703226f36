/*
 * Two transforms share the work: a short one that answers at once, and for the low bands, which
 * are narrow, one that looks at 85 ms of the slow samples.
 *
 * Even so the lowest bands are narrower than a bin, and a tone spreads over several. So each
 * summit of the spectrum is placed between its bins, and the band there gets all of its power,
 * while the slopes count half. A tone is then always brightest in its own band.
 * Close tones pull each other's summits to and fro, so the places come from a running mean.
 */
#include "lib/audio/spectrum.h"

#include <kiss_fftr.h>
#include <math.h>

#include "lib/util/memory.h"

#define FAST_SIZE 1024
#define SLOW_SIZE 256
#define ONSET_LEAD (FAST_SIZE / 8)

#define FIRST_MID_BAND 20    /* 260 Hz */
#define FIRST_FAST_BAND 28   /* 550 Hz */
#define FIRST_TREBLE_BAND 49 /* 3.9 kHz */

/* The bins of a Hann window overlap: together they hold a tone's power one and a half times. */
#define HANN_OVERLAP 1.5F
#define SLOPE_WEIGHT 0.5F
#define NEWEST_WEIGHT 0.3F /* in the running mean */
#define NO_POWER 1e-20F    /* keeps that mean out of the denormal numbers, which are slow */

struct transform {
	kiss_fftr_cfg plan;
	unsigned size;
	unsigned first_band, end_band;
	float edges[LEVELS_BAND_COUNT + 1]; /* of the bands, in bins */
	float *window;                      /* scaled so that a tone's bin holds its mean square */
	float *samples;                     /* oldest first */
	float *means;                       /* of each bin's power */
};

struct spectrum {
	struct transform fast, slow;
};

static void transform_init(struct transform *transform, unsigned size, unsigned rate,
                           unsigned first_band, unsigned end_band)
{
	size_t plan_size = 0;

	(void)kiss_fftr_alloc((int)size, 0, NULL, &plan_size);
	*transform = (struct transform){
		.plan = kiss_fftr_alloc((int)size, 0, xcalloc(1, plan_size), &plan_size),
		.size = size,
		.first_band = first_band,
		.end_band = end_band,
		.window = NEW(float, size),
		.samples = NEW(float, size),
		.means = NEW(float, size / 2 + 1),
	};
	for (unsigned i = 0; i <= LEVELS_BAND_COUNT; i++) {
		float hertz = (float)LEVELS_LOW_HZ * powf((float)(LEVELS_HIGH_HZ / LEVELS_LOW_HZ),
		                                          (float)i / LEVELS_BAND_COUNT);

		transform->edges[i] = hertz * (float)size / (float)rate;
	}
	for (unsigned i = 0; i < size; i++)
		transform->window[i] = (float)((1 - cos(2 * M_PI * i / size)) * M_SQRT2 / size);
}

static void transform_clear(struct transform *transform)
{
	free(transform->plan);
	free(transform->window);
	free(transform->samples);
	free(transform->means);
}

static void transform_add(struct transform *transform, const float *samples, size_t count)
{
	size_t kept = transform->size - count;

	memmove(transform->samples, transform->samples + count, kept * sizeof(float));
	memcpy(transform->samples + kept, samples, count * sizeof(float));
}

/* The power between two positions, where bin i reaches from i - 0.5 to i + 0.5. */
static float power_between(const float *bins, float from, float to)
{
	unsigned first = (unsigned)(from + 0.5F), last = (unsigned)(to + 0.5F);
	float sum = 0;

	for (unsigned i = first; i <= last; i++)
		sum += bins[i] * (MIN(to, (float)i + 0.5F) - MAX(from, (float)i - 0.5F));
	return sum / HANN_OVERLAP;
}

/* Raises each band to the summits that lie in it. */
static void place_summits(const struct transform *transform, const float *bins, float *bands)
{
	const float *means = transform->means;
	unsigned band = transform->first_band;
	unsigned first = (unsigned)transform->edges[band];
	unsigned last = (unsigned)transform->edges[transform->end_band] + 1;

	for (unsigned i = first; i <= last; i++) {
		if (means[i] <= means[i - 1] || means[i] < means[i + 1])
			continue;

		/* Under a Hann window, these three amplitudes give a tone's place exactly. */
		float before = sqrtf(means[i - 1]), after = sqrtf(means[i + 1]);
		float top = sqrtf(means[i]);
		float place = (float)i + 2 * (after - before) / (before + 2 * top + after);

		if (place < transform->edges[transform->first_band])
			continue;
		while (band < transform->end_band && place >= transform->edges[band + 1])
			band++;
		if (band == transform->end_band)
			return;
		bands[band] =
			MAX(bands[band], (bins[i - 1] + bins[i] + bins[i + 1]) / HANN_OVERLAP);
	}
}

static enum range range_of(unsigned band)
{
	if (band < FIRST_MID_BAND)
		return RANGE_BASS;
	return band < FIRST_TREBLE_BAND ? RANGE_MID : RANGE_TREBLE;
}

/* The window reaches `lead` samples past the newest, as if silence followed. */
static void transform_measure(struct transform *transform, unsigned lead,
                              struct spectrum_power *power)
{
	float windowed[FAST_SIZE], bins[FAST_SIZE / 2 + 1] = { 0 };
	kiss_fft_cpx result[FAST_SIZE / 2 + 1];
	size_t heard = transform->size - lead;
	/* A summit just above the last band has a neighbour too. */
	size_t last_bin = (size_t)transform->edges[transform->end_band] + 2;

	for (size_t i = 0; i < heard; i++)
		windowed[i] = transform->samples[lead + i] * transform->window[i];
	memset(windowed + heard, 0, lead * sizeof(float));
	kiss_fftr(transform->plan, windowed, result);
	for (size_t i = 0; i <= last_bin; i++) {
		bins[i] = result[i].r * result[i].r + result[i].i * result[i].i;
		transform->means[i] += NEWEST_WEIGHT * (bins[i] + NO_POWER - transform->means[i]);
	}

	for (unsigned band = transform->first_band; band < transform->end_band; band++) {
		float sum = power_between(bins, transform->edges[band], transform->edges[band + 1]);

		power->bands[band] = sum * SLOPE_WEIGHT;
		power->ranges[range_of(band)] += sum;
	}
	place_summits(transform, bins, power->bands);
}

struct spectrum *spectrum_new(void)
{
	struct spectrum *spectrum = NEW(struct spectrum, 1);

	transform_init(&spectrum->slow, SLOW_SIZE, SLOW_RATE, 0, FIRST_FAST_BAND);
	transform_init(&spectrum->fast, FAST_SIZE, SAMPLE_RATE, FIRST_FAST_BAND, LEVELS_BAND_COUNT);
	return spectrum;
}

void spectrum_free(struct spectrum *spectrum)
{
	if (!spectrum)
		return;
	transform_clear(&spectrum->slow);
	transform_clear(&spectrum->fast);
	free(spectrum);
}

void spectrum_add(struct spectrum *spectrum, const struct block *block)
{
	transform_add(&spectrum->slow, block->slow, block->slow_count);
	transform_add(&spectrum->fast, block->fast, block->fast_count);
}

void spectrum_measure(struct spectrum *spectrum, bool after_silence, struct spectrum_power *ret)
{
	*ret = (struct spectrum_power){ 0 };
	transform_measure(&spectrum->slow, 0, ret);
	transform_measure(&spectrum->fast, after_silence ? ONSET_LEAD : 0, ret);
}
