#include "tests/unit/audio/sound.h"

#include <math.h>

#include "tests/unit/unit.h"

static double sine(double cycles)
{
	return sinf((float)(2 * M_PI * (cycles - floor(cycles))));
}

/* Its RMS is 1. */
static double white(uint32_t *seed)
{
	return (next_random(seed) / (double)UINT32_MAX * 2 - 1) * sqrt(3);
}

static double saw(double cycles)
{
	return 2 * (cycles - floor(cycles)) - 1;
}

/* A sine whose pitch starts 100 Hz high, and drops within some 30 ms. */
static double kick(const struct sound *sound, double age)
{
	double cycles = sound->kick_hertz * age + 100 * 0.03 * (1 - exp(-age / 0.03));

	return sine(cycles) * exp(-age / sound->kick_decay);
}

/* C, A minor, F and G from the octave of 110 Hz up, struck out of step with the kicks. */
static double chords(double time)
{
	static const double notes[4][3] = {
		{ 130.8, 164.8, 196.0 },
		{ 110.0, 130.8, 164.8 },
		{ 174.6, 220.0, 261.6 },
		{ 196.0, 246.9, 293.7 },
	};
	const double *chord = notes[(unsigned)(time / 1.3) % 4];
	double age = fmod(time, 1.3), sum = 0;

	for (unsigned i = 0; i < 3; i++)
		sum += sine(chord[i] * age) + 0.4 * sine(3 * chord[i] * age);
	return sum / 3 * fmin(age / 0.005, 1) * (1 - age / 2);
}

static double music(const struct sound *sound, double time, uint32_t *seed)
{
	double period = 60 / sound->bpm, value = sound->chords * chords(time);

	if (time < sound->start)
		return value;

	double age = fmod(time - sound->start, period), half = fmod(age, period / 2);

	if (age > period / 2)
		value += sound->bass_line * sine(82.4 * half) * fmin(half / 0.01, 1);
	return value + sound->kick * kick(sound, age) +
	       sound->hats * white(seed) * exp(-half / 0.03);
}

bool hear_slice(struct ear *ear, const struct sound *sound)
{
	double scale = 32767 * pow(10, sound->decibels / 20);
	struct slice slice;

	for (unsigned i = 0; i < SLICE_FRAMES; i++) {
		double time = (double)ear->frames++ / SAMPLE_RATE;
		double value = sound->offset + sound->tone * sine(sound->hertz * time) +
		               sound->noise * white(&ear->seed);

		if (sound->held_chord > 0)
			value += sound->held_chord *
			         (sine(110 * time) + sine(138.59 * time) + sine(164.81 * time)) / 3;
		if (sound->low_chord > 0)
			value += sound->low_chord *
			         (saw(65.41 * time) + saw(82.41 * time) + saw(98 * time)) / 3;
		if (sound->bpm > 0)
			value += music(sound, time, &ear->seed);

		int16_t sample = (int16_t)lround(CLAMP(value * scale, -32768, 32767));

		slice.frames[i][0] = sound->mute_left ? 0 : sample;
		slice.frames[i][1] = sound->mute_right ? 0 : sample;
	}

	const struct levels *levels = analysis_add(ear->analysis, &slice);

	if (levels)
		ear->levels = *levels;
	return levels;
}

void hear_block(struct ear *ear, const struct sound *sound)
{
	for (unsigned i = 0; i < BLOCK_SLICES; i++)
		(void)hear_slice(ear, sound);
}

void hear(struct ear *ear, const struct sound *sound, double seconds)
{
	for (long i = lround(seconds * BLOCKS_PER_SEC); i > 0; i--)
		hear_block(ear, sound);
}

struct ear ear_new(double gain, double noise_gate)
{
	return (struct ear){ .analysis = analysis_new(gain, noise_gate), .seed = 1 };
}

void ear_clear(struct ear *ear)
{
	analysis_free(ear->analysis);
}
