/*
 * Plays 16-bit mono samples from standard input to the board whose INI is the argument, through the
 * analysis, the engine, the driver and the chip's model. Every 5 ms it writes the current of each
 * channel, in microamps, as a double.
 */
#include <math.h>
#include <stdio.h>

#include "lib/audio/analysis.h"
#include "lib/board/sections/audio.h"
#include "tests/unit/engine/stage.h"

#define SLICES_PER_ROW 5

static void write_row(const struct sim_chip *model)
{
	struct sim_light lit;

	sim_get_light(model, stage.now, &lit);
	(void)fwrite(lit.average, sizeof(lit.average[0]), sim_channel_count(model), stdout);
}

int main(int argc, char **argv)
{
	if (argc != 2)
		return 2;
	stage_begin(argv[1]);
	sim_observe(stage.chips[0].model, NULL, NULL);

	const struct audio_settings *settings = board_audio(stage.board);
	CLEANUP(analysis_free)
	struct analysis *analysis = analysis_new(settings->gain, settings->noise_gate);
	int16_t samples[SLICE_FRAMES];

	for (unsigned count = 1; fread(samples, sizeof(samples), 1, stdin) == 1; count++) {
		struct slice slice;

		for (unsigned i = 0; i < SLICE_FRAMES; i++)
			slice.frames[i][0] = slice.frames[i][1] = samples[i];
		stage_run(USEC_PER_SEC * SLICE_FRAMES / SAMPLE_RATE);

		const struct levels *levels = analysis_add(analysis, &slice);

		if (levels) {
			engine_set_levels(stage.engine, levels, stage.now);
			stage_step();
		}
		if (count % SLICES_PER_ROW == 0)
			write_row(stage.chips[0].model);
	}
	stage_end();
	return 0;
}
