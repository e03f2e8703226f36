#include "tests/unit/chips/fixture.h"

#define MODEL "is31fl3216"

/* OUT1 shows (k + 1) × 1.25 mA in frame k, counted from 0, and OUT16 is still at 10 mA. */
static void set_frames(struct fixture *f, enum frame_mode mode)
{
	frames_of(f)->mode = mode;
	frames_of(f)->count = FRAME_COUNT;
	frames_of(f)->time_code = 2; /* 128 ms */
	for (unsigned i = 0; i < FRAME_COUNT; i++) {
		chip_stored_picture(f->scene, i)[0] = (uint8_t)(16 * (i + 1));
		chip_stored_picture(f->scene, i)[15] = 128;
	}
}

static void set_pins(struct fixture *f, uint8_t inputs, uint8_t outputs)
{
	f->chip.settings.input_pins = inputs;
	f->chip.settings.output_pins = outputs;
	for (unsigned i = 0; i < CHIP_PIN_COUNT; i++)
		f->chip.settings.balance[8 + i] = (inputs | outputs) >> i & 1 ? 0 : 1;
	fixture_dim(f, 1);
}

TEST(pwm_runs_backwards_and_is_latched)
{
	FIXTURE *f = fixture_new(MODEL);

	/* The example under formula 2, at the 20 mA of formula 3. */
	f->scene->pwm[0] = 0xb5;
	f->scene->pwm[15] = 4;
	fixture_show(f);
	assert_register(f, 0, 0x1f, 0xb5);
	assert_register(f, 0, 0x10, 4);
	assert_near(milliamps(f, 1), 14.140625, 1e-6);

	f->scene->pwm[0] = 1;
	fixture_show(f);
	assert_int_equal(f->trace.writes[0xb0], 1);
}

TEST(only_wired_channels_are_enabled)
{
	FIXTURE *f = fixture_new(MODEL);

	f->chip.settings.balance[1] = f->chip.settings.balance[15] = 0;
	fixture_show(f);
	assert_register(f, 0, 0x01, 0x7f);
	assert_register(f, 0, 0x02, 0xfd);
}

TEST(the_latch_follows_the_enable_bits)
{
	FIXTURE *f = fixture_new(MODEL);

	/* At the start, and when only the wiring changes. */
	for (unsigned unwired = 0; unwired < 2; unwired++) {
		f->chip.settings.balance[unwired] = 0;
		fixture_show(f);
		assert_int_equal(f->trace.writes[0x02], 1);
		assert_true(f->trace.last_message[0xb0] > f->trace.last_message[0x02]);
	}
}

TEST(all_eight_currents_follow_the_resistor)
{
	static const double factors[] = { 1, 0.75, 0.5, 0.25, 2, 1.75, 1.5, 1.25 };
	FIXTURE *f = fixture_new(MODEL);

	f->chip.settings.resistor = 200e3;
	fixture_rebuild(f);
	f->scene->pwm[0] = 128;
	for (unsigned code = 0; code < 8; code++) {
		f->chip.settings.max_current = 10e3 * factors[code];
		fixture_dim(f, 1);
		fixture_show(f);
		assert_register(f, 0, 0x03, code << 4);
		assert_near(milliamps(f, 1), 5 * factors[code], 1e-6);
	}
}

TEST(off_stops_the_frames)
{
	FIXTURE *f = fixture_new(MODEL);

	set_frames(f, FRAMES_TIMED);
	fixture_show(f);
	assert_register(f, 0, 0x00, 0x20);
	assert_near(milliamps_after(f, 300, 1), 3.75, 1e-6);

	f->scene->on = false;
	fixture_show(f);
	assert_register(f, 0, 0x00, 0x80);
	assert_near(milliamps(f, 16), 0, 0);

	f->scene->on = true;
	fixture_show(f);
	assert_near(milliamps(f, 1), 1.25, 1e-6);
}

TEST(frames_play_in_a_loop)
{
	FIXTURE *f = fixture_new(MODEL);

	sim_scramble(f->sim, f->now, 3);
	set_frames(f, FRAMES_TIMED);
	fixture_show(f);
	assert_register(f, 0, 0x31, 16);
	assert_register(f, 0, 0xa0, 128);
	assert_register(f, 0, 0xaf, 128);
	assert_register(f, 0, 0xb7, 0);

	f->now += 64000;
	for (unsigned i = 0; i < 17; i++, f->now += 128000) {
		assert_near(milliamps(f, 1), 1.25 * (i % 8 + 1), 1e-6);
		assert_near(milliamps(f, 16), 10, 1e-6);
	}
}

TEST(every_frame_time_has_its_code)
{
	FIXTURE *f = fixture_new(MODEL);
	const struct chip_model *model = f->chip.model;

	set_frames(f, FRAMES_TIMED);
	for (unsigned code = 0; code < 8; code++) {
		bool channels[16] = { true };
		struct animation animation = { .channels = channels, .steps.count = 8 };
		struct program_facts facts = { 0 };
		struct problem problem;

		for (size_t i = 0; i < 8; i++)
			animation.steps.loop += animation.steps.lengths[i] = 32000 << code;
		assert_int_equal(model->offload->compile(model, &animation, f->scene->program,
		                                         &facts, &problem),
		                 0);
		fixture_show(f);
		assert_register(f, 0, 0xb6, code << 5);
	}
}

TEST(frames_run_on_until_the_run_changes)
{
	FIXTURE *f = fixture_new(MODEL);

	set_frames(f, FRAMES_TIMED);
	fixture_show(f);
	f->now += 300000;

	fixture_dim(f, 0.5);
	chip_stored_picture(f->scene, 2)[0] = 64;
	fixture_show(f);
	assert_int_equal(f->trace.bytes, 6);
	assert_near(milliamps(f, 1), 2.5, 1e-6);

	f->scene->restart_count++;
	fixture_show(f);
	assert_near(milliamps(f, 1), 0.625, 1e-6);
	assert_near(f->trace.lowest[15], 5000, 1e-6);
}

TEST(old_frames_and_old_pwm_never_show)
{
	FIXTURE *f = fixture_new(MODEL);

	*frames_of(f) = (struct frame_program){ .mode = FRAMES_TIMED, .count = FRAME_COUNT };
	memset(f->scene->stored_pwm, 255, FRAME_COUNT * 16);
	fixture_show(f);
	memset(f->scene->stored_pwm, 0, FRAME_COUNT * 16);
	fixture_show(f);

	/* The live PWM still holds the first frame of white. */
	frames_of(f)->mode = FRAMES_STILL;
	fixture_show(f);
	assert_steady(f);
}

TEST(line_in_picks_a_frame_or_scales_the_picture)
{
	FIXTURE *f = fixture_new(MODEL);

	set_frames(f, FRAMES_LINE_IN);
	fixture_show(f);
	assert_register(f, 0, 0x00, 0x40);
	assert_near(milliamps(f, 1), 1.25, 1e-6);
	sim_set_line_in(f->sim, 1);
	assert_near(milliamps_after(f, 100, 1), 10, 1e-6);

	frames_of(f)->mode = FRAMES_STILL;
	f->scene->line_in = true;
	f->scene->pwm[0] = 64;
	fixture_show(f);
	assert_register(f, 0, 0x00, 0x10);
	assert_near(milliamps(f, 1), 5, 1e-6);
	sim_set_line_in(f->sim, 0);
	assert_near(milliamps(f, 1), 0, 0);
}

TEST(gain_agc_and_role_share_a_register)
{
	FIXTURE *f = fixture_new(MODEL);

	f->chip.settings.slave = true;
	eight_steps_settings(&f->chip.settings)->line_in_gain = 15;
	eight_steps_settings(&f->chip.settings)->line_in_agc = CHIP_AGC_OFF;
	fixture_rebuild(f);
	fixture_show(f);
	assert_register(f, 0, 0x03, 0x8d);
}

TEST(the_sample_rate_divides_15625_hz)
{
	static const double cases[][2] = { { 86.8, 0xb4 }, { 15625, 1 }, { 1e6, 1 }, { 1, 255 } };
	FIXTURE *f = fixture_new(MODEL);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		is31fl3216_settings(&f->chip.settings)->line_in_rate = cases[i][0];
		fixture_show(f);
		assert_register(f, 0, 0x09, (unsigned)cases[i][1]);
	}
}

TEST(pins_start_without_a_glitch_and_work_while_off)
{
	FIXTURE *f = fixture_new(MODEL);
	struct sim_status status;

	set_pins(f, 0x03, 0xc0);
	fixture_rebuild(f);
	f->scene->on = false;
	f->scene->pin_levels = 0x80;
	fixture_show(f);
	assert_register(f, 0, 0x04, 0xc3);
	assert_int_equal(f->trace.ever_high, 0x80);
	assert_int_equal(f->trace.ever_low, 0x40);

	chip_forget(&f->chip);
	fixture_show(f);
	assert_int_equal(f->trace.ever_high, 0x80);
	assert_int_equal(f->trace.ever_low, 0x40);

	f->scene->pin_levels = 0x40;
	fixture_show(f);
	assert_int_equal(f->trace.bytes, 3);
	sim_get_status(f->sim, f->now, &status);
	assert_int_equal(status.pins & status.driven, 0x40);
}

TEST(a_pin_changes_its_job_without_a_glitch)
{
	FIXTURE *f = fixture_new(MODEL);

	set_pins(f, 0x02, 0x01);
	fixture_show(f);

	/* A low output becomes an input, and an input a high output. */
	set_pins(f, 0x01, 0x02);
	f->scene->pin_levels = 0x02;
	fixture_show(f);
	assert_int_equal(f->trace.ever_high, 0x02);
	assert_int_equal(f->trace.ever_low & 0x02, 0);
}

TEST(an_input_interrupts_until_it_is_read)
{
	FIXTURE *f = fixture_new(MODEL);
	struct sim_status status;
	uint8_t levels;

	set_pins(f, 0x05, 0);
	fixture_rebuild(f);
	fixture_show(f);
	assert_register(f, 0, 0x07, 0xfa);

	sim_set_inputs(f->sim, 0x04);
	sim_get_status(f->sim, f->now, &status);
	assert_false(status.intb);
	assert_int_equal(f->chip.model->driver->read_pins(&f->chip, &levels), 0);
	assert_int_equal(levels & 0x05, 0x04);
	sim_get_status(f->sim, f->now, &status);
	assert_true(status.intb);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pwm_runs_backwards_and_is_latched),
		cmocka_unit_test(only_wired_channels_are_enabled),
		cmocka_unit_test(the_latch_follows_the_enable_bits),
		cmocka_unit_test(all_eight_currents_follow_the_resistor),
		cmocka_unit_test(off_stops_the_frames),
		cmocka_unit_test(frames_play_in_a_loop),
		cmocka_unit_test(every_frame_time_has_its_code),
		cmocka_unit_test(frames_run_on_until_the_run_changes),
		cmocka_unit_test(old_frames_and_old_pwm_never_show),
		cmocka_unit_test(line_in_picks_a_frame_or_scales_the_picture),
		cmocka_unit_test(gain_agc_and_role_share_a_register),
		cmocka_unit_test(the_sample_rate_divides_15625_hz),
		cmocka_unit_test(pins_start_without_a_glitch_and_work_while_off),
		cmocka_unit_test(a_pin_changes_its_job_without_a_glitch),
		cmocka_unit_test(an_input_interrupts_until_it_is_read),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
