#include "clients/isledctl/timeline.h"

#include <math.h>

#include "lib/util/memory.h"

#define WIDTH 600
#define USUAL_HEIGHT 96
#define MAX_ROW_HEIGHT 32
#define MIN_ROW_HEIGHT 3
#define BEAT_SECONDS 0.5

static double decay(double time, double every, double life)
{
	return exp(-fmod(time, every) / life);
}

static double hump(double place, double middle, double width)
{
	return exp(-pow((place - middle) / width, 2));
}

/* A kick on each beat, a hi-hat between, and a tune with its overtone, swelling over 4 s. */
static struct levels make_up_levels(double time)
{
	static const double tune[] = { 0.34, 0.42, 0.5, 0.42, 0.58, 0.5, 0.66, 0.42 };
	double swell = 0.85 - 0.15 * cos(time * M_PI / 2);
	double kick = swell * decay(time, BEAT_SECONDS, 0.2);
	double hat = 0.9 * decay(time + BEAT_SECONDS / 2, BEAT_SECONDS, 0.1);
	double note = 0.95 * decay(time, BEAT_SECONDS / 2, 0.45);
	double pitch = tune[(uint64_t)(2 * time / BEAT_SECONDS) % ARRAY_SIZE(tune)];
	double level = swell * MIN(0.8 * kick + 0.25 * note + 0.2 * hat, 1);
	struct levels levels = {
		.level = (float)level,
		.left = (float)level,
		.right = (float)(0.9 * level),
		.bass = (float)kick,
		.mid = (float)note,
		.treble = (float)hat,
		.beat = (float)decay(time, BEAT_SECONDS, 0.2),
		.beats = (uint32_t)(time / BEAT_SECONDS),
		.kick = (float)decay(time, BEAT_SECONDS, 0.2),
		.kicks = (uint32_t)(time / BEAT_SECONDS),
		.tempo = (float)(60 / BEAT_SECONDS),
		.beat_phase = (float)fmod(time / BEAT_SECONDS, 1),
		.sound = true,
	};

	for (int i = 0; i < LEVELS_BAND_COUNT; i++) {
		double place = (double)i / LEVELS_BAND_COUNT;
		double band =
			kick * hump(place, 0.08, 0.16) + hat * hump(place, 0.92, 0.13) +
			note * (hump(place, pitch, 0.05) + 0.5 * hump(place, pitch + 0.12, 0.04));

		levels.bands[i] = (float)MIN(band, 1);
	}
	return levels;
}

struct timeline timeline_draw(const struct effect *effect, unsigned leds, usec_t span, bool mono)
{
	/* The last line of each row is black, and parts it from the next. */
	unsigned row_height = CLAMP(USUAL_HEIGHT / leds, MIN_ROW_HEIGHT, MAX_ROW_HEIGHT);
	struct timeline timeline = { WIDTH, leds * row_height - 1, NULL };
	CLEAR_WITH(layout_clear) struct layout layout = { 0 };
	CLEANUP(free) struct color *pixels = NEW(struct color, leds);
	struct levels levels;
	struct moment moment = { .levels = &levels };

	timeline.rgb = xcalloc(timeline.width * timeline.height, 3);
	effect_lay_out(effect, &layout, NULL, leds);
	for (unsigned x = 0; x < WIDTH; x++) {
		moment.time = span * x / WIDTH;
		levels = make_up_levels((double)moment.time / (double)USEC_PER_SEC);
		moment.beats = effect_count_beats(effect, &levels);
		effect_listen(effect, &moment);
		(void)effect_render(effect, &layout, &moment, pixels);
		for (unsigned y = 0; y < timeline.height; y++) {
			struct color color = color_over(COLOR_BLACK, pixels[y / row_height], 1);
			float peak = color_peak(color);

			if (y % row_height < row_height - 1)
				color_to_bytes(mono ? color_rgb(peak, peak, peak) : color,
				               &timeline.rgb[3 * (y * WIDTH + x)]);
		}
	}
	return timeline;
}
