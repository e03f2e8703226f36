#include "tests/unit/sim/bench.h"

static void fit(double resistor)
{
	FIT(.model = "is31fl3216", .address = 0x74, .resistor = resistor, .input_pins = 0x01);
	SEND(0x00, 0x00);
}

/* Frame k lights OUTk alone. */
static void store_frames(void)
{
	static const uint8_t starts[] = { 0x20, 0x32, 0x44, 0x56, 0x68, 0x7A, 0x8C, 0x9E };

	for (int i = 0; i < 8; i++) {
		uint8_t message[19] = { starts[i], 0xFF, 0xFF };

		message[18 - i] = 0x80;
		assert_int_equal(sim_write(chip, now, message, sizeof(message)), 0);
	}
}

TEST(formula_2_and_3_examples_at_each_current)
{
	static const double factors[] = { 1.0, 0.75, 0.5, 0.25, 2.0, 1.75, 1.5, 1.25 };

	fit(100e3);
	SEND(0x1F, 0xB5);
	SEND(0xB0, 0x00);
	assert_current(1, 14140.6);
	for (uint8_t code = 0; code < 8; code++) {
		SEND(0x03, (uint8_t)(code << 4));
		assert_float_equal(bench_light().peak[0], (20000 * factors[code]), 1);
	}

	fit(200e3);
	SEND(0x1F, 0x80);
	SEND(0xB0, 0x00);
	assert_current(1, 5000);
	SEND(0x00, 0x80);
	assert_int_equal(bench_lit(), 0);
}

TEST(pwm_runs_backwards_and_waits_for_b0h)
{
	fit(100e3);
	SEND(0x10, 0x01);
	assert_int_equal(bench_lit(), 0);
	SEND(0xB0, 0x01);
	assert_violation("only 00h");
	SEND(0xB0, 0x00);
	assert_int_equal(bench_lit(), 16);
	sim_set_sdb(chip, now, false);
	assert_int_equal(bench_lit(), 0);
}

TEST(enable_bits_act_at_once)
{
	fit(100e3);
	SEND(0x10, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1);
	SEND(0xB0, 0x00);
	for (int i = 0; i < 16; i++) {
		SEND(0x01, (uint8_t)(1 << i >> 8), (uint8_t)(1 << i));
		assert_int_equal(bench_lit(), i + 1);
	}
	SEND(0x04, 0x80);
	assert_int_equal(bench_lit(), 0);
}

TEST(table_16_example_plays_from_the_fourth_frame)
{
	static const int order[] = { 4, 5, 6, 7, 8, 1, 2, 3, 4 };
	static const usec_t delays[] = { 32, 64, 128, 256, 512, 1024, 2048, 4096 };

	fit(100e3);
	store_frames();
	for (uint8_t code = 0; code < 8; code++) {
		SEND(0x00, 0x00);
		SEND(0xB6, (uint8_t)(code << 5), 0x60);
		SEND(0x00, 0x20);
		assert_float_equal(bench_light().crest[0], 10000, 1);
		for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
			assert_int_equal(bench_lit(), order[i]);
			bench_wait_ms(delays[code] - 1);
			assert_int_equal(bench_lit(), order[i]);
			bench_wait_ms(1);
		}
	}
}

TEST(line_in_picks_a_frame_or_modulates)
{
	fit(100e3);
	store_frames();
	SEND(0x09, 0xB4);
	SEND(0x00, 0x40);
	assert_int_equal(bench_lit(), 1);
	sim_set_line_in(chip, 1);
	assert_int_equal(bench_lit(), 8);

	SEND(0x1F, 0x80);
	SEND(0xB0, 0x00);
	SEND(0x00, 0x10);
	sim_set_line_in(chip, 0.25);
	SEND(0x03, 0x02);
	assert_current(1, 2500);
	SEND(0x03, 0x0A);
	assert_current(1, 4988); /* 6 dB */
}

TEST(forbidden_uses_are_reported)
{
	fit(100e3);
	SEND(0x00, 0x20);
	assert_violation("never written");
	SEND(0x00, 0x60);
	assert_violation("mode 11");
	store_frames();
	SEND(0x00, 0x40);
	assert_violation("divider of 0");
	SEND(0x09, 0x00);
	assert_violation("by 0");
	SEND(0x08, 0x00);
	assert_violation("08h");
	bench_read(0x00);
	assert_violation("only 08h");
	SEND(0x04, 0x01, 0x01);
	assert_violation("wired as an input");
}

TEST(ports_work_in_shutdown_and_raise_intb)
{
	fit(100e3);
	SEND(0x00, 0x80);
	SEND(0x05, 0x03, 0x80, 0x02);
	SEND(0x04, 0xC3);
	assert_int_equal(bench_status().driven, 0xC0);
	assert_int_equal(bench_status().pins, 0x80);

	sim_set_inputs(chip, 0x02);
	assert_true(bench_status().intb);
	sim_set_inputs(chip, 0x03);
	assert_false(bench_status().intb);
	sim_set_inputs(chip, 0x02);
	assert_false(bench_status().intb);
	assert_int_equal(bench_read(0x08) & 0x03, 0x02);
	assert_true(bench_status().intb);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(formula_2_and_3_examples_at_each_current),
		BENCH_TEST(pwm_runs_backwards_and_waits_for_b0h),
		BENCH_TEST(enable_bits_act_at_once),
		BENCH_TEST(table_16_example_plays_from_the_fourth_frame),
		BENCH_TEST(line_in_picks_a_frame_or_modulates),
		BENCH_TEST(forbidden_uses_are_reported),
		BENCH_TEST(ports_work_in_shutdown_and_raise_intb),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
