/*
 * Runs the analysis over 16-bit mono samples on standard input. For each beat it prints the time
 * at which a light could show it, and the tempo.
 */
#include <math.h>
#include <stdio.h>

#include "lib/audio/analysis.h"

#define DEFAULT_GATE (-60.0)

int main(void)
{
	CLEANUP(analysis_free) struct analysis *analysis = analysis_new(NAN, DEFAULT_GATE);
	int16_t samples[SLICE_FRAMES];
	uint32_t beats = 0;
	uint64_t frames = 0;

	while (fread(samples, sizeof(samples), 1, stdin) == 1) {
		struct slice slice;

		for (unsigned i = 0; i < SLICE_FRAMES; i++)
			slice.frames[i][0] = slice.frames[i][1] = samples[i];
		frames += SLICE_FRAMES;

		const struct levels *levels = analysis_add(analysis, &slice);

		if (!levels || levels->beats == beats)
			continue;
		beats = levels->beats;
		printf("%.4f %.1f\n", (double)frames / SAMPLE_RATE, levels->tempo);
	}
	return 0;
}
