#include <math.h>

#include "tests/unit/audio/sound.h"
#include "tests/unit/unit.h"

#define KICKS 20
#define TOLERANCE 0.07

/* A kick is timed at the end of its block, which is when the light can show it. */
static void check_f_measure(const struct sound *sound)
{
	CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);
	double period = 60 / sound->bpm, time = 0;
	unsigned hits = 0;
	long last_hit = -1;

	while (time < sound->start + (KICKS - 0.1) * period) {
		uint32_t before = ear.levels.kicks;

		(void)hear_slice(&ear, sound);
		time = (double)ear.frames / SAMPLE_RATE;
		if (ear.levels.kicks == before)
			continue;
		assert_true(ear.levels.kick == 1);

		long nearest = lround((time - sound->start) / period);

		if (nearest > last_hit &&
		    fabs(time - sound->start - (double)nearest * period) <= TOLERANCE) {
			hits++;
			last_hit = nearest;
		}
	}
	if (2.0 * hits / (KICKS + ear.levels.kicks) < 0.95)
		fail_msg("%.0f bpm, decay %.2f s: %u of %u kicks fell on the %d strokes",
		         sound->bpm, sound->kick_decay, hits, ear.levels.kicks, KICKS);
}

static void check_tempos(struct sound sound)
{
	static const struct {
		double bpm, decay, hertz;
	} drums[] = {
		{ 60, 0.15, 45 },  { 87, 0.04, 60 },  { 113, 0.1, 50 },
		{ 140, 0.06, 70 }, { 180, 0.12, 55 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(drums); i++) {
		sound.bpm = drums[i].bpm;
		sound.kick_decay = drums[i].decay;
		sound.kick_hertz = drums[i].hertz;
		check_f_measure(&sound);
	}
}

TEST(a_kick_is_found_under_chords_and_hats)
{
	check_tempos((struct sound){ .kick = 0.5, .chords = 0.3, .hats = 0.1, .start = 0.507 });
}

TEST(a_quiet_kick_is_found_beside_a_bass_line)
{
	check_tempos((struct sound){
		.kick = 0.5, .chords = 0.2, .hats = 0.1, .bass_line = 0.12, .decibels = -30 });
}

TEST(a_kick_alone_is_found)
{
	check_tempos((struct sound){ .kick = 0.8, .start = 0.213 });
}

TEST(a_steady_sound_has_no_kick)
{
	static const double tones[] = { 30, 41, 60, 75, 100, 130, 220, 440, 5000 };

	for (size_t i = 0; i < ARRAY_SIZE(tones); i++) {
		CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);

		hear(&ear, &(struct sound){ 0 }, 0.1);
		hear(&ear, &(struct sound){ .tone = 0.5, .hertz = tones[i] }, 4);
		hear(&ear, &(struct sound){ 0 }, 0.5);
		assert_int_equal(ear.levels.kicks, 0);
	}
}

TEST(hats_and_noise_have_no_kick)
{
	CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);

	hear(&ear, &(struct sound){ .bpm = 120, .kick_decay = 1, .hats = 0.3 }, 5);
	hear(&ear, &(struct sound){ .noise = 0.2 }, 5);
	assert_int_equal(ear.levels.kicks, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_kick_is_found_under_chords_and_hats),
		cmocka_unit_test(a_quiet_kick_is_found_beside_a_bass_line),
		cmocka_unit_test(a_kick_alone_is_found),
		cmocka_unit_test(a_steady_sound_has_no_kick),
		cmocka_unit_test(hats_and_noise_have_no_kick),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
