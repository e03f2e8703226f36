#include <math.h>

#include "tests/unit/audio/sound.h"
#include "tests/unit/unit.h"

#define EAR(name, gain) CLEAR_WITH(ear_clear) struct ear name = ear_new(gain, DEFAULT_GATE)

static const struct sound silence;
static const struct sound song = {
	.bpm = 120, .kick = 0.5, .kick_decay = 0.1, .kick_hertz = 50, .chords = 0.25, .hats = 0.08
};

static unsigned brightest_band(const struct levels *levels)
{
	unsigned brightest = 0;

	for (unsigned i = 0; i < LEVELS_BAND_COUNT; i++)
		if (levels->bands[i] > levels->bands[brightest])
			brightest = i;
	return brightest;
}

static void check_tone(double hertz, unsigned own)
{
	EAR(ear, NAN);
	struct sound tone = { .tone = 0.3, .hertz = hertz };

	hear(&ear, &tone, 0.7);
	for (unsigned block = 0; block < 5; block++) {
		hear_block(&ear, &tone);
		if (brightest_band(&ear.levels) != own || ear.levels.bands[own] < 0.9F)
			fail_msg("%.0f Hz lights band %u, not %u", hertz,
			         brightest_band(&ear.levels), own);
		/* Ten bands are an octave and a third. */
		for (unsigned i = 0; i < LEVELS_BAND_COUNT; i++)
			if (abs((int)i - (int)own) >= 10 && ear.levels.bands[i] > 0.15F)
				fail_msg("%.0f Hz leaks %.2f into band %u", hertz,
				         ear.levels.bands[i], i);
	}
}

TEST(a_tone_lights_its_own_band)
{
	check_tone(60, 4);
	check_tone(1000, 34);
	check_tone(12000, 60);
	for (unsigned band = 4; band <= 60; band++) {
		check_tone(40 * pow(400, (band + 0.1) / 64), band);
		check_tone(40 * pow(400, (band + 0.9) / 64), band);
	}
}

TEST(bass_mid_and_treble_keep_apart)
{
	static const double tones[] = { 80, 1000, 8000 };

	for (unsigned own = 0; own < 3; own++) {
		EAR(ear, NAN);

		hear(&ear, &(struct sound){ .tone = 0.3, .hertz = tones[own] }, 1);

		float ranges[] = { ear.levels.bass, ear.levels.mid, ear.levels.treble };

		for (unsigned i = 0; i < 3; i++)
			assert_true(i == own ? ranges[i] > 0.9F : ranges[i] < 0.05F);
	}
}

TEST(left_and_right_keep_apart)
{
	EAR(ear, NAN);

	hear(&ear, &(struct sound){ .tone = 0.3, .hertz = 500, .mute_right = true }, 0.2);
	assert_true(ear.levels.left > 0.95F && ear.levels.peak_left > 0.95F);
	assert_true(ear.levels.right == 0 && ear.levels.peak_right == 0);
	hear(&ear, &(struct sound){ .tone = 0.3, .hertz = 500, .mute_left = true }, 1);
	assert_true(ear.levels.left == 0 && ear.levels.peak_left == 0);
	assert_true(ear.levels.right > 0.95F && ear.levels.level > 0.95F);
}

static float level_of_tone(double gain, double decibels)
{
	EAR(ear, gain);

	hear(&ear, &(struct sound){ .tone = 1, .hertz = 1000, .decibels = decibels }, 0.1);
	return ear.levels.level;
}

/* The scale in docs/audio.md. */
TEST(a_fixed_gain_shifts_the_scale)
{
	assert_float_equal(level_of_tone(0, 0), 1, 0.01);
	assert_float_equal(level_of_tone(0, -10), 0.47, 0.01);
	assert_float_equal(level_of_tone(0, -20), 0.20, 0.01);
	assert_float_equal(level_of_tone(0, -41), 0, 0);
	assert_float_equal(level_of_tone(20, -30), 0.47, 0.01);
	assert_float_equal(level_of_tone(-10, 0), 0.47, 0.01);
	assert_float_equal(level_of_tone(40, -10), 1, 0);
}

TEST(a_click_has_a_high_peak_and_a_low_level)
{
	CLEANUP(analysis_free) struct analysis *analysis = analysis_new(0, DEFAULT_GATE);
	struct slice click = { .frames = { [10] = { INT16_MAX }, [11] = { INT16_MIN } } };
	const struct levels *levels = analysis_add(analysis, &click);

	/* Two full samples in 960 are 23.8 dB below a full sine. */
	assert_float_equal(levels->left, 0.14, 0.01);
	assert_float_equal(levels->peak_left, 1, 0.01);
}

TEST(it_rises_at_once_and_falls_to_rest_within_a_second)
{
	EAR(ear, NAN);

	hear(&ear, &silence, 1);
	assert_true(levels_at_rest(&ear.levels));
	assert_true(hear_slice(&ear, &(struct sound){ .noise = 0.2 }));
	assert_true(ear.levels.sound && ear.levels.level > 0.95F);

	hear(&ear, &song, 1.02);
	for (unsigned i = 0; i < 40; i++) {
		float before = ear.levels.level;

		hear_block(&ear, &silence);
		assert_true(ear.levels.level <= before && ear.levels.level >= before - 0.15F);
	}
	assert_true(levels_at_rest(&ear.levels));
}

TEST(a_steady_sound_gives_fifty_levels_a_second)
{
	static const struct sound sounds[] = { { .tone = 0.5, .hertz = 40 }, { .noise = 0.2 } };

	for (size_t i = 0; i < ARRAY_SIZE(sounds); i++) {
		EAR(ear, NAN);
		unsigned count = 0;

		hear(&ear, &sounds[i], 0.2);
		for (unsigned slice = 0; slice < BLOCKS_PER_SEC * BLOCK_SLICES; slice++)
			count += hear_slice(&ear, &sounds[i]);
		assert_int_equal(count, 50);
	}
}

/* The light of a level, at the default gamma. */
static float light_of(float level)
{
	return powf(level, 2.2F);
}

TEST(a_held_chord_gives_steady_light)
{
	EAR(ear, NAN);
	static const struct sound chord = { .held_chord = 0.5 };
	struct levels least, most;

	hear(&ear, &chord, 2);
	least = most = ear.levels;
	for (unsigned block = 0; block < 5 * BLOCKS_PER_SEC; block++) {
		hear_block(&ear, &chord);
		for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++) {
			float value = levels_get(&ear.levels, i);

			levels_set(&least, i, MIN(value, levels_get(&least, i)));
			levels_set(&most, i, MAX(value, levels_get(&most, i)));
		}
	}
	assert_true(least.level > 0.9F);
	/* A tenth of full light would be a flash. */
	for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
		assert_float_equal(light_of(levels_get(&most, i)), light_of(levels_get(&least, i)),
		                   0.1);
}

TEST(a_throbbing_chord_gives_a_steady_level_that_still_follows_its_volume)
{
	EAR(ear, 6);
	struct sound chord = { .low_chord = 0.5 };
	float least = 1, most = 0;

	hear(&ear, &chord, 2);
	for (unsigned block = 0; block < 10 * BLOCKS_PER_SEC; block++) {
		hear_block(&ear, &chord);
		least = MIN(least, ear.levels.level);
		most = MAX(most, ear.levels.level);
	}
	assert_float_equal(light_of(most), light_of(least), 0.1);
	chord.decibels = -10;
	hear(&ear, &chord, 1.5);
	assert_true(ear.levels.level < 0.7F * least);
}

TEST(quiet_hats_light_the_top_bands_and_move_them)
{
	EAR(ear, NAN);
	struct sound dull = song;
	float least = 1, most = 0;

	dull.hats = 0.015; /* 30 dB under the kick */
	hear(&ear, &dull, 2);
	for (unsigned block = 0; block < BLOCKS_PER_SEC; block++) {
		hear_block(&ear, &dull);
		least = MIN(least, ear.levels.bands[LEVELS_BAND_COUNT - 2]);
		most = MAX(most, ear.levels.bands[LEVELS_BAND_COUNT - 2]);
	}
	assert_true(most > 0.5F && least < most / 2);
}

TEST(the_first_millisecond_of_an_onset_lights_the_bands)
{
	EAR(ear, NAN);
	static const struct sound noise = { .noise = 0.2 };

	hear(&ear, &noise, 1);
	hear(&ear, &silence, 1.5);
	assert_true(levels_at_rest(&ear.levels) && hear_slice(&ear, &noise));
	assert_true(ear.levels.bands[brightest_band(&ear.levels)] > 0.1F);
}

/* An onset may end a block a slice sooner in one than in the other, so this compares means. */
static void assert_alike(struct ear *loud, struct ear *quiet, const struct sound *quieter)
{
	enum {
		BLOCKS = 2 * BLOCKS_PER_SEC
	};
	float differences[LEVELS_VALUE_COUNT] = { 0 };

	for (unsigned block = 0; block < BLOCKS; block++) {
		hear_block(loud, &song);
		hear_block(quiet, quieter);
		for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
			differences[i] +=
				fabsf(levels_get(&loud->levels, i) - levels_get(&quiet->levels, i));
	}
	for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
		assert_float_equal(differences[i] / BLOCKS, 0, 0.05);
}

TEST(music_30_db_quieter_looks_the_same)
{
	EAR(loud, NAN);
	EAR(quiet, NAN);
	struct sound quieter = song;

	quieter.decibels = -30;
	assert_alike(&loud, &quiet, &quieter);

	/* And five seconds after the volume is turned down in the middle. */
	hear(&loud, &song, 7);
	hear(&quiet, &song, 2);
	hear(&quiet, &quieter, 0.8);
	assert_true(quiet.levels.level < 0.2F);
	hear(&quiet, &quieter, 4.2);
	assert_alike(&loud, &quiet, &quieter);
}

TEST(noise_below_the_gate_stays_dark)
{
	static const struct sound hiss = { .noise = 1, .decibels = -65, .offset = 20 };
	EAR(ear, NAN);

	hear(&ear, &song, 1);
	hear(&ear, &hiss, 1);
	for (unsigned block = 0; block < 60 * BLOCKS_PER_SEC; block++) {
		hear_block(&ear, &hiss);
		assert_true(levels_at_rest(&ear.levels));
	}
	hear(&ear, &(struct sound){ .noise = 1, .decibels = -58 }, 0.1);
	assert_true(ear.levels.sound);

	CLEAR_WITH(ear_clear) struct ear keen = ear_new(NAN, -70);

	hear(&keen, &hiss, 0.1);
	assert_true(keen.levels.level > 0.9F);
}

TEST(any_samples_give_levels_in_range)
{
	static const double gains[] = { NAN, -60, 60 };
	uint32_t seed = 4;

	for (unsigned g = 0; g < ARRAY_SIZE(gains); g++) {
		CLEAR_WITH(ear_clear) struct ear ear = ear_new(gains[g], -120);

		for (unsigned block = 0; block < 300; block++) {
			struct sound sound = { .tone = next_random(&seed) % 2,
				               .hertz = next_random(&seed) % 24000,
				               .noise = next_random(&seed) % 2,
				               .offset = (double)(next_random(&seed) % 5) - 2,
				               .decibels = 40.0 - next_random(&seed) % 150 };

			hear_block(&ear, &sound);
			for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
				assert_true(levels_get(&ear.levels, i) >= 0 &&
				            levels_get(&ear.levels, i) <= 1);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_tone_lights_its_own_band),
		cmocka_unit_test(bass_mid_and_treble_keep_apart),
		cmocka_unit_test(left_and_right_keep_apart),
		cmocka_unit_test(a_fixed_gain_shifts_the_scale),
		cmocka_unit_test(a_click_has_a_high_peak_and_a_low_level),
		cmocka_unit_test(it_rises_at_once_and_falls_to_rest_within_a_second),
		cmocka_unit_test(a_steady_sound_gives_fifty_levels_a_second),
		cmocka_unit_test(a_held_chord_gives_steady_light),
		cmocka_unit_test(
			a_throbbing_chord_gives_a_steady_level_that_still_follows_its_volume),
		cmocka_unit_test(quiet_hats_light_the_top_bands_and_move_them),
		cmocka_unit_test(the_first_millisecond_of_an_onset_lights_the_bands),
		cmocka_unit_test(music_30_db_quieter_looks_the_same),
		cmocka_unit_test(noise_below_the_gate_stays_dark),
		cmocka_unit_test(any_samples_give_levels_in_range),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
