#include "lib/effects/made-up-sound.h"

#include <math.h>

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
struct levels made_up_levels(usec_t now)
{
	static const double tune[] = { 0.34, 0.42, 0.5, 0.42, 0.58, 0.5, 0.66, 0.42 };
	double time = (double)now / (double)USEC_PER_SEC;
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

void render_to_made_up_sound(const struct effect *effect, const struct layout *layout,
                             struct moment *moment, usec_t time, struct color *pixels)
{
	struct levels levels = made_up_levels(time);

	moment->time = time;
	moment->levels = &levels;
	moment->beats = effect_count_beats(effect, &levels);
	effect_listen(effect, moment);
	(void)effect_render(effect, layout, moment, pixels);
	moment->levels = NULL;
	for (size_t i = 0; i < layout->count; i++)
		pixels[i] = color_over(COLOR_BLACK, pixels[i], 1);
}
