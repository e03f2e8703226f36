#include <errno.h>

#include "tests/unit/chips/fixture.h"

#define MODEL "is31fl3731"
#define FUNCTIONS 0x0b
#define STEP (64.7 / 20 / 256) /* milliamps for each step of PWM, at 20k */

static int compile(struct fixture *f, const usec_t *milliseconds, size_t count,
                   struct program_facts *facts, struct problem *problem)
{
	struct animation animation = { .steps.count = count };

	for (size_t i = 0; i < MIN(count, OFFLOAD_MAX_PICTURES); i++)
		animation.steps.loop += animation.steps.lengths[i] =
			milliseconds[i] * USEC_PER_MSEC;
	f->scene->restart_count++;
	return f->chip.model->offload->compile(f->chip.model, &animation, f->scene->program, facts,
	                                       problem);
}

/* Dot 1 has PWM 10 × (k + 1) in step k, counted from 0, and dot 144 is still at 128. */
static struct program_facts play(struct fixture *f, const usec_t *milliseconds, size_t count)
{
	struct program_facts facts = { 0 };
	struct problem problem;

	assert_int_equal(compile(f, milliseconds, count, &facts, &problem), 0);
	for (size_t i = 0; i < facts.stored_pictures; i++) {
		chip_stored_picture(f->scene, i)[0] = (uint8_t)(10 * (facts.steps[i] + 1));
		chip_stored_picture(f->scene, i)[143] = 128;
	}
	fixture_show(f);
	return facts;
}

static const usec_t even_steps[] = { 110, 110, 110, 110, 110, 110, 110, 110 };

TEST(only_wired_dots_are_enabled)
{
	FIXTURE *f = fixture_new(MODEL);

	memset(f->chip.settings.balance, 0, 144 * sizeof(float));
	f->chip.settings.balance[0] = f->chip.settings.balance[9] = 1;
	f->chip.settings.balance[143] = 1;
	fixture_dim(f, 1);
	fixture_show(f);
	for (uint8_t reg = 0; reg < 0x24; reg++)
		assert_register(f, 0, reg,
		                reg == 0      ? 0x01
		                : reg == 1    ? 0x02
		                : reg == 0x11 ? 0x80
		                              : 0);
}

TEST(max_current_caps_the_average)
{
	FIXTURE *f = fixture_new(MODEL);

	assert_near(f->gains[0].codes, 255, 1e-3);
	f->chip.settings.max_current = 1000;
	fixture_dim(f, 1);
	assert_near(f->gains[0].codes, 78, 1e-3); /* 1 mA of 3.235 mA is 78.8 of 255 */

	f->scene->pwm[17] = 78;
	fixture_show(f);
	assert_register(f, 0, 0x35, 78);
	assert_near(milliamps(f, 18), 78 * STEP, 1e-6);
	assert_near(f->trace.after.peak[17], 64.7e3 / 20 * 10.5, 1);
}

TEST(a_scroll_phat_hd_costs_3_and_137_bytes)
{
	FIXTURE *f = fixture_new(MODEL);

	for (unsigned i = 0; i < 144; i++)
		f->chip.settings.balance[i] = i % 8 != 7 && i < 135 ? 1 : 0;
	fixture_dim(f, 1);
	fixture_show(f);

	f->scene->pwm[134] = 1;
	fixture_show(f);
	assert_int_equal(f->trace.bytes, 3);

	fixture_watch(f);
	assert_int_equal(f->chip.model->driver->check_power(&f->chip), 1);
	assert_int_equal(f->trace.bytes + 4 * f->trace.reads, 10);

	for (unsigned i = 0; i < 144; i++)
		f->scene->pwm[i] = f->chip.settings.balance[i] > 0 ? 200 : 0;
	fixture_show(f);
	assert_int_equal(f->trace.bytes, 137);
}

TEST(loops_of_any_length_play_with_no_traffic)
{
	for (unsigned count = 2; count <= 8; count++) {
		FIXTURE *f = fixture_new(MODEL);

		if (count % 2)
			sim_scramble(f->sim, f->now, count);
		assert_int_equal(play(f, even_steps, count).loop_time, count * 110000);
		assert_register(f, FUNCTIONS, 0x00, 0x08);
		assert_register(f, FUNCTIONS, 0x02, count % 8);

		f->now += 55000;
		for (unsigned i = 0; i < 17; i++, f->now += 110000) {
			assert_near(milliamps(f, 1), 10 * (i % count + 1) * STEP, 1e-6);
			assert_near(milliamps(f, 144), 128 * STEP, 1e-6);
		}
		fixture_show(f);
		assert_int_equal(f->trace.bytes, 0);
	}
}

TEST(every_frame_time_has_its_code)
{
	FIXTURE *f = fixture_new(MODEL);

	for (usec_t n = 1; n <= 64; n++) {
		(void)play(f, (usec_t[]){ 11 * n, 11 * n }, 2);
		assert_register(f, FUNCTIONS, 0x02, 2);
		assert_register(f, FUNCTIONS, 0x03, n % 64);
	}
}

TEST(a_long_step_takes_several_frames)
{
	FIXTURE *f = fixture_new(MODEL);

	assert_int_equal(play(f, (usec_t[]){ 220, 880 }, 2).stored_pictures, 5);
	assert_near(milliamps_after(f, 210, 1), 10 * STEP, 1e-6);
	assert_near(milliamps_after(f, 20, 1), 20 * STEP, 1e-6);
	assert_near(milliamps_after(f, 860, 1), 20 * STEP, 1e-6);
	assert_near(milliamps_after(f, 20, 1), 10 * STEP, 1e-6);
}

TEST(a_loop_that_does_not_fit_is_refused_with_the_reason)
{
	FIXTURE *f = fixture_new(MODEL);
	struct program_facts facts;
	struct problem problem;

	assert_int_equal(compile(f, even_steps, 9, &facts, &problem), -EOPNOTSUPP);
	assert_string_equal(problem.text,
	                    "frame memory holds 8 frames of up to 704ms, and this loop needs more");
	assert_int_equal(compile(f, (usec_t[]){ 4000, 4000 }, 2, &facts, &problem), -EOPNOTSUPP);
	assert_int_equal(compile(f, (usec_t[]){ 15, 15 }, 2, &facts, &problem), -EOPNOTSUPP);
	assert_string_equal(problem.text,
	                    "the nearest steps that the is31fl3731 has are 11ms (not 15ms)");
}

TEST(a_loop_runs_on_through_new_pictures_until_it_is_restarted)
{
	FIXTURE *f = fixture_new(MODEL);

	(void)play(f, even_steps, 4);
	f->now += 275000;
	chip_stored_picture(f->scene, 2)[0] = 99;
	fixture_show(f);
	assert_near(milliamps(f, 1), 99 * STEP, 1e-6);

	f->scene->restart_count++;
	fixture_show(f);
	assert_near(milliamps(f, 1), 10 * STEP, 1e-6);
	assert_near(milliamps_after(f, 115, 1), 20 * STEP, 1e-6);
}

TEST(a_still_picture_follows_a_loop)
{
	FIXTURE *f = fixture_new(MODEL);

	(void)play(f, even_steps, 4);
	f->now += 275000;
	*frames_of(f) = (struct frame_program){ 0 };
	f->scene->pwm[0] = 5;
	fixture_show(f);
	assert_register(f, FUNCTIONS, 0x01, 0);
	for (unsigned i = 0; i < 4; i++)
		assert_near(milliamps_after(f, 110, 1), 5 * STEP, 1e-6);

	f->scene->pwm[0] = 6;
	fixture_show(f);
	assert_int_equal(f->trace.bytes, 3);
}

static void lose_power(struct fixture *f)
{
	sim_set_power(f->sim, f->now, false);
	sim_set_power(f->sim, f->now, true);
}

TEST(a_loss_of_power_is_noticed_and_repaired)
{
	FIXTURE *f = fixture_new(MODEL);

	f->scene->pwm[0] = 100;
	fixture_show(f);
	lose_power(f);
	assert_int_equal(f->chip.model->driver->check_power(&f->chip), 0);
	chip_forget(&f->chip);
	fixture_show(f);
	assert_near(milliamps(f, 1), 100 * STEP, 1e-6);
}

TEST(random_memory_never_shows_after_a_loss_of_power_while_off)
{
	FIXTURE *f = fixture_new(MODEL);

	f->scene->pwm[0] = 100;
	fixture_show(f);
	f->scene->on = false;
	fixture_show(f);
	lose_power(f);
	f->scene->on = true;
	fixture_show(f);
	assert_near(milliamps(f, 1), 100 * STEP, 1e-6);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_wired_dots_are_enabled),
		cmocka_unit_test(max_current_caps_the_average),
		cmocka_unit_test(a_scroll_phat_hd_costs_3_and_137_bytes),
		cmocka_unit_test(loops_of_any_length_play_with_no_traffic),
		cmocka_unit_test(every_frame_time_has_its_code),
		cmocka_unit_test(a_long_step_takes_several_frames),
		cmocka_unit_test(a_loop_that_does_not_fit_is_refused_with_the_reason),
		cmocka_unit_test(a_loop_runs_on_through_new_pictures_until_it_is_restarted),
		cmocka_unit_test(a_still_picture_follows_a_loop),
		cmocka_unit_test(a_loss_of_power_is_noticed_and_repaired),
		cmocka_unit_test(random_memory_never_shows_after_a_loss_of_power_while_off),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
