/* Sound made for the tests, and the analysis that hears it. */
#pragma once

#include "lib/audio/analysis.h"

#define DEFAULT_GATE (-60.0)

/* Every part is optional. Amplitudes are shares of full scale. */
struct sound {
	double tone, hertz;
	double noise; /* white; its RMS */
	double offset;
	double held_chord; /* A major from 110 Hz, whose notes beat against each other */
	double low_chord;  /* C major from 65 Hz in sawtooth waves, which throbs */

	double bpm;
	double kick, kick_decay, kick_hertz; /* seconds to 1/e; the pitch that it drops to */
	double chords, hats;
	double bass_line; /* a note between the kicks */
	double start;     /* when the first kick falls */

	double decibels; /* applied to all of it */
	bool mute_left, mute_right;
};

struct ear {
	struct analysis *analysis;
	unsigned frames; /* heard so far */
	uint32_t seed;
	struct levels levels;
};

struct ear ear_new(double gain, double noise_gate);
void ear_clear(struct ear *ear);

/* Returns whether there are new levels. */
bool hear_slice(struct ear *ear, const struct sound *sound);
void hear_block(struct ear *ear, const struct sound *sound);
void hear(struct ear *ear, const struct sound *sound, double seconds);
