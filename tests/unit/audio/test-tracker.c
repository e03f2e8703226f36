#include <math.h>

#include "tests/unit/audio/sound.h"
#include "tests/unit/unit.h"

#define LOCK_SECONDS 5
#define TOLERANCE 0.03F

static double time_of(const struct ear *ear)
{
	return (double)ear->frames / SAMPLE_RATE;
}

static struct sound band(double bpm, double start)
{
	return (struct sound){ .bpm = bpm,
		               .start = start,
		               .kick = 0.5,
		               .kick_decay = 0.08,
		               .kick_hertz = 50,
		               .chords = 0.1,
		               .hats = 0.05,
		               .bass_line = 0.1 };
}

/* Hears `heard`, and checks that each beat of `song` shows in time, with its tempo and phase. */
static void check_beats(struct ear *ear, const struct sound *song, const struct sound *heard,
                        unsigned count)
{
	double period = 60 / song->bpm;
	double first = song->start + period * ceil((time_of(ear) - song->start) / period + 0.5);

	while (time_of(ear) < first - period / 2)
		(void)hear_slice(ear, song);

	uint32_t beats_before = ear->levels.beats;

	while (time_of(ear) < first + (count - 0.5) * period) {
		struct levels last = ear->levels;

		if (!hear_slice(ear, heard))
			continue;

		double position =
			(double)(ear->levels.beats - beats_before) + ear->levels.beat_phase;

		assert_float_equal(ear->levels.tempo, (float)song->bpm, (float)(0.015 * song->bpm));
		assert_float_equal((float)(first + (position - 1) * period), (float)time_of(ear),
		                   TOLERANCE);
		assert_true(ear->levels.beat_phase < 1);
		if (ear->levels.beats == last.beats)
			assert_true(ear->levels.beat_phase >= last.beat_phase);
		else
			assert_true(ear->levels.beat == 1);
	}
	assert_int_equal(ear->levels.beats - beats_before, count);
}

TEST(it_locks_in_time_at_any_tempo_and_volume)
{
	static const double tempos[] = { 93, 111, 128, 152, 174 };

	for (size_t i = 0; i < ARRAY_SIZE(tempos); i++) {
		CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);
		struct sound song = band(tempos[i], 0.207);

		song.decibels = -6.0 * (double)i;
		hear(&ear, &song, LOCK_SECONDS - 1);
		check_beats(&ear, &song, &song, 4);
	}
}

TEST(a_beat_is_predicted_and_not_heard)
{
	CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);
	struct sound song = band(120, 0), pause = { .tone = 0.05, .hertz = 440 };

	hear(&ear, &song, LOCK_SECONDS);
	check_beats(&ear, &song, &pause, 2);
}

TEST(the_kicks_are_the_beats_until_it_locks)
{
	CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);
	struct sound song = band(120, 0.3);

	song.chords = 0;
	hear(&ear, &song, 2);
	assert_true(ear.levels.tempo == 0 && ear.levels.beat_phase == 0);
	assert_int_equal(ear.levels.kicks, 4);
	assert_int_equal(ear.levels.beats, 4);
}

TEST(it_follows_a_new_song_with_a_gap_or_without)
{
	for (unsigned gap = 0; gap <= 2; gap += 2) {
		CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);
		struct sound first = band(104, 0), second = band(137, 10.0 + gap);

		hear(&ear, &first, 10);
		hear(&ear, &(struct sound){ 0 }, gap);
		assert_true(gap == 0 || levels_at_rest(&ear.levels));
		hear(&ear, &second, LOCK_SECONDS - 0.5);
		check_beats(&ear, &second, &second, 4);
	}
}

TEST(it_lets_go_when_the_rhythm_ends)
{
	static const struct sound endings[] = { { .noise = 0.1 }, { .tone = 0.3, .hertz = 220 } };

	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);
		struct sound song = band(120, 0);

		hear(&ear, &song, LOCK_SECONDS);
		assert_true(ear.levels.tempo > 0);
		hear(&ear, &endings[i], 3);

		uint32_t beats = ear.levels.beats;

		hear(&ear, &endings[i], 3);
		assert_true(ear.levels.tempo == 0);
		assert_int_equal(ear.levels.beats, beats);
	}
}

/* Syllables of uneven length, at the pitch of a low voice. Many of them are kicks. */
TEST(a_voice_has_no_beat)
{
	CLEAR_WITH(ear_clear) struct ear ear = ear_new(NAN, DEFAULT_GATE);
	uint32_t seed = 1;

	hear(&ear, &(struct sound){ .noise = 0.01 }, 0.3);
	while (time_of(&ear) < 10) {
		struct sound vowel = { .hertz = 110 + next_random(&seed) % 20, .noise = 0.01 };
		unsigned blocks = 6 + next_random(&seed) % 10;

		for (unsigned i = 0; i < blocks * BLOCK_SLICES; i++) {
			vowel.tone = 0.4 * sin(M_PI * i / (blocks * BLOCK_SLICES));
			(void)hear_slice(&ear, &vowel);
		}
		hear(&ear, &(struct sound){ .noise = 0.01 }, next_random(&seed) % 16 * 0.02);
		assert_true(ear.levels.tempo == 0);
	}
	assert_true(ear.levels.kicks > 5);
	assert_int_equal(ear.levels.beats, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_locks_in_time_at_any_tempo_and_volume),
		cmocka_unit_test(a_beat_is_predicted_and_not_heard),
		cmocka_unit_test(the_kicks_are_the_beats_until_it_locks),
		cmocka_unit_test(it_follows_a_new_song_with_a_gap_or_without),
		cmocka_unit_test(it_lets_go_when_the_rhythm_ends),
		cmocka_unit_test(a_voice_has_no_beat),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
