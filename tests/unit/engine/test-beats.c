/* Times in beats, and the kick. */
#include <errno.h>

#include "tests/unit/engine/stage.h"

#define BLOCK (10 * MS)
/* Lit for the first quarter of each beat. */
#define FLASH "type=keyframes|keys=0% white, 25% off|easing=step|period=1beat"

#define RAMP "type=keyframes|keys=0% off, 100% white|period=4beats"

/* How far the music is, in beats. */
static double music;

static void listen_for(usec_t time, float tempo)
{
	for (; time > 0; time -= BLOCK) {
		struct levels levels = { .sound = true,
			                 .tempo = tempo,
			                 .beats = (uint32_t)music,
			                 .beat_phase = (float)fmod(music, 1) };

		engine_set_levels(stage.engine, &levels, stage.now);
		stage_step();
		stage_run(BLOCK);
		music += tempo / 60.0 * (double)BLOCK / (double)USEC_PER_SEC;
	}
}

/* Checks that the first LED lights once for each beat, within 20 ms of it. */
static void expect_flashes_on_beats(unsigned beats, float tempo)
{
	unsigned flashes = 0;

	while (fmod(music, 1) < 0.4 || fmod(music, 1) > 0.6)
		listen_for(BLOCK, tempo);
	for (double end = music + beats; music < end;) {
		bool was_dark = light(0, 1) == 0;

		listen_for(BLOCK, tempo);
		if (was_dark && light(0, 1) > 0) {
			assert_float_equal((music - round(music)) * 60 / tempo, 0, 0.02);
			flashes++;
		}
	}
	assert_int_equal(flashes, beats);
}

TEST(without_music_a_beat_is_half_a_second)
{
	stage_begin(SIX RGB);
	base("all", "chase", "color=red|frame-time=2beats");
	assert_true(engine_wants_levels(stage.engine));
	stage_run(990 * MS);
	assert_string_equal(shades(), "900000");
	stage_run(20 * MS);
	assert_string_equal(shades(), "000900");
	assert_int_equal(try_base("all", "comet", "period=0beats"), -EINVAL);
	assert_int_equal(try_base("all", "comet", "period=-1beat"), -EINVAL);
	assert_non_null(strstr(stage.problem.text, "'-1beat'"));
	assert_int_equal(try_base("all", "breathe", "rise=1beat|offload=require"), -EOPNOTSUPP);
}

TEST(an_effect_falls_in_with_any_tempo_from_any_phase)
{
	static const float tempos[] = { 64, 97, 120, 171 };

	stage_begin(SIX RGB);
	base("all", "solid", FLASH);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(tempos); i++) {
		float tempo = tempos[i % ARRAY_SIZE(tempos)];

		music += 0.13 * (double)i;
		listen_for(3000 * MS, tempo);
		expect_flashes_on_beats(8, tempo);
	}
}

TEST(repeat_counts_beats_of_the_music)
{
	stage_begin(SIX RGB);
	music = 0;
	play("bar", "all", "comet", "period=4beats|repeat=1");
	listen_for(3950 * MS, 60);
	assert_string_equal(stage.ended, "");
	listen_for(100 * MS, 60);
	assert_string_equal(stage.ended, "bar:finished ");
}

TEST(with_sync_bars_that_start_apart_are_in_step)
{
	static const char keys[] =
		"type=frames|frame-1=red|frame-2=lime|frame-3=blue|frame-time=1beat|sync=yes";

	stage_begin(SIX RGB);
	music = 0;
	base("six.1", "solid", keys);
	listen_for(4300 * MS, 60);
	base("six.2", "solid", keys);
	for (int i = 0; i < 12; i++) {
		listen_for(330 * MS, 60);
		assert_non_null(strchr(shades(), '9'));
		assert_memory_equal(shades(), shades() + 3, 3);
	}
}

/* The light rises over a bar, so its brightness tells the place in the bar. */
static double place_in_bar(void)
{
	return pow(light(0, 1) / FULL, 1 / 2.2);
}

TEST(the_light_never_jumps_as_music_starts_changes_and_stops)
{
	static const float tempos[] = { 0, 171, 64, 0, 97, 0 };
	static const char *const keys[] = { RAMP, RAMP "|sync=yes", RAMP "|sync=yes|repeat=100" };

	for (size_t k = 0; k < ARRAY_SIZE(keys); k++) {
		stage_begin(SIX RGB);
		base("all", "solid", keys[k]);
		for (size_t i = 0; i < ARRAY_SIZE(tempos); i++) {
			music += 1.37;
			for (int block = 0; block < 333; block++) {
				double before = place_in_bar();

				listen_for(BLOCK, tempos[i]);
				assert_float_equal(remainder(place_in_bar() - before, 1), 0, 0.1);
			}
		}
	}
}

TEST(frames_advance_on_kicks_or_on_beats)
{
	stage_begin(SIX RGB);
	base("six.1", "solid", "type=frames|colors=red lime blue|advance=kick");
	base("six.2", "solid", "type=frames|colors=red lime blue|advance=beat");
	engine_set_levels(stage.engine, &(struct levels){ .sound = true, .beats = 1, .kicks = 2 },
	                  stage.now);
	stage_step();
	assert_string_equal(shades(), "009090");
}

TEST(an_input_called_kick_keeps_its_meaning)
{
	stage_begin(SIX RGB "[input kick]\n");
	engine_set_input_level(stage.engine, 0, 1);
	base("all", "solid", "color=red|modulate=kick");
	assert_string_equal(shades(), "900900");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(without_music_a_beat_is_half_a_second),
		cmocka_unit_test(an_effect_falls_in_with_any_tempo_from_any_phase),
		cmocka_unit_test(repeat_counts_beats_of_the_music),
		cmocka_unit_test(with_sync_bars_that_start_apart_are_in_step),
		cmocka_unit_test(the_light_never_jumps_as_music_starts_changes_and_stops),
		cmocka_unit_test(frames_advance_on_kicks_or_on_beats),
		cmocka_unit_test(an_input_called_kick_keeps_its_meaning),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}
