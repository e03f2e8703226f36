#include <errno.h>

#include "tests/unit/sim/bench.h"

/* Out of shutdown, with 10 mA latched on OUT1. */
static void fit(const char *model)
{
	FIT(.model = model, .address = 0x64, .resistor = 100e3);
	SEND(0x00, 0x01);
	SEND(0x07, 0x80);
	SEND(0x10, 0x00);
}

static void breathe(uint8_t t0, uint8_t t1_t3, uint8_t t4)
{
	SEND(0x11, t0);
	SEND(0x1A, t1_t3);
	SEND(0x1D, t4);
	SEND(0x03, 0x10);
	SEND(0x26, 0x00);
}

/* Moves the clock to the next edge of V_BM, which must be so many microseconds away. */
static void assert_edge_after(usec_t time, bool level)
{
	assert_int_equal(bench_status().next_mark - now, time);
	now += time - 1;
	assert_int_equal(bench_status().mark, !level);
	now += 1;
	assert_int_equal(bench_status().mark, level);
}

TEST(formula_1_example_at_each_current)
{
	static const int milliamps[] = { 20, 15, 10, 5, 40, 35, 30, 25 };

	fit("is31fl3196a");
	SEND(0x07, 0xB5);
	SEND(0x10, 0x00);
	assert_current(1, 14140.6);
	for (uint8_t code = 0; code < 8; code++) {
		SEND(0x04, (uint8_t)(code << 4));
		assert_current(1, milliamps[code] * 1000.0 * (1 + 4 + 16 + 32 + 128) / 256);
		assert_float_equal(bench_light().peak[0], (milliamps[code] * 1000.0), 1);
	}
}

TEST(pwm_and_enable_bits_wait_for_10h)
{
	static const uint16_t enable[] = { 0x1, 0x2, 0x4, 0x10, 0x20, 0x40, 0x100, 0x200, 0x400 };

	fit("sn3199");
	SEND(0x07, 1, 1, 1, 1, 1, 1, 1, 1, 1);
	for (int i = 0; i < 9; i++) {
		SEND(0x01, (uint8_t)enable[i], (uint8_t)(enable[i] >> 8));
		assert_int_equal(bench_lit(), MAX(i, 1));
		SEND(0x10, 0x5A);
		assert_int_equal(bench_lit(), i + 1);
	}
	SEND(0xFF, 0x5A);
	assert_false(bench_status().running);
}

TEST(the_3196a_is_stricter)
{
	uint8_t byte;

	fit("is31fl3196a");
	SEND(0x07, 0x10, 0x20);
	assert_violation("auto-increment");
	SEND(0x10, 0x01);
	assert_violation("only 00h");
	assert_current(1, 10000);
	SEND(0x0D, 0x01);
	assert_violation("0Dh");
	SEND(0x06, 0x16);
	assert_violation("lacks");
	assert_int_equal(sim_read(chip, now, &byte, 1), -ETIMEDOUT);
	assert_violation("read");

	FIT(.model = "is31fl3196a", .address = 0x64, .resistor = 100e3, .allow_burst = true);
	SEND(0x07, 0x10, 0x20);
	assert_int_equal(sim_get_register(chip, 0, 0x08), 0x20);
}

TEST(the_longest_times_of_tables_10_to_12)
{
	fit("is31fl3196a");
	SEND(0x06, 0x10);
	breathe(0x3F, 0x74, 0x3F);
	assert_edge_after(31200000 + 4160000, false);
	assert_edge_after(16640000 + 4160000, true);
	assert_edge_after(31200000 + 4160000, false);
}

TEST(a_breath_runs_through_t0_to_t4)
{
	fit("sn3199");
	breathe(0x01, 0x91, 0x12); /* 260, 520, 260, 1040 and 1040 ms */
	bench_wait_ms(260);
	for (int round = 0; round < 2; round++) {
		assert_current(1, 0);
		assert_float_equal(bench_light().crest[0], 10000, 1);
		bench_wait_ms(260);
		assert_current(1, 2176);
		bench_wait_ms(260);
		assert_current(1, 10000);
		bench_wait_ms(260);
		assert_current(1, 10000);
		bench_wait_ms(520);
		assert_current(1, 2176);
		bench_wait_ms(520);
		assert_current(1, 0);
		bench_wait_ms(1040);
	}
}

TEST(ramp_code_7_blinks_and_5_and_6_disable)
{
	fit("sn3199");
	SEND(0x06, 0x10);
	breathe(0x00, 0x17, 0x01);
	assert_edge_after(100, false);
	assert_edge_after(260100, true);
	for (uint8_t code = 5; code <= 6; code++) {
		breathe(0x00, code, 0x00);
		assert_current(1, 10000);
		assert_int_equal(bench_status().next_mark, USEC_NEVER);
	}
}

TEST(the_ramping_modes_stay_lit_or_dark)
{
	fit("sn3199");
	SEND(0x05, 0x10, 0x10);
	breathe(0x00, 0x00, 0x00);
	assert_edge_after(260000, false);
	bench_wait_ms(60100);
	assert_current(1, 10000);
	assert_int_equal(bench_status().next_mark, USEC_NEVER);

	SEND(0x05, 0x11);
	SEND(0x26, 0x00);
	assert_edge_after(260000, false);
	assert_edge_after(260000, true);
	bench_wait_ms(260);
	assert_float_equal(bench_light().crest[0], 0, 0);
	assert_int_equal(bench_status().next_mark, USEC_NEVER);
}

TEST(times_wait_for_26h_which_restarts_every_group)
{
	fit("sn3199");
	SEND(0x0D, 0x80, 0x00, 0x00, 0x00);
	SEND(0x1A, 0x04);
	SEND(0x03, 0x50);
	bench_wait_ms(260);
	SEND(0x03, 0x50);
	assert_current(1, 10000);
	assert_current(7, 10000);

	SEND(0x26, 0x00);
	assert_int_equal(bench_lit(), 0);
	bench_wait_ms(4160);
	assert_current(1, 10000);
}

TEST(after_shutdown_a_breath_needs_26h)
{
	fit("sn3199");
	for (int by_sdb = 0; by_sdb < 2; by_sdb++) {
		breathe(0x00, 0x00, 0x00);
		if (by_sdb) {
			sim_set_sdb(chip, now, false);
			sim_set_sdb(chip, now += 10, true);
			assert_violation("before shutdown");
		} else {
			SEND(0x00, 0x00);
			SEND(0x00, 0x01);
		}
		bench_wait_ms(260);
		assert_current(1, 0);
		SEND(0x26, 0x00);
		bench_wait_ms(260);
		assert_current(1, 10000);
	}
}

TEST(the_mark_follows_its_channel_except_on_a_slave)
{
	fit("sn3199");
	SEND(0x19, 0x02);
	SEND(0x03, 0x40);
	SEND(0x26, 0x00);
	assert_int_equal(bench_status().next_mark, USEC_NEVER);
	SEND(0x06, 0x18);
	assert_edge_after(780000, false);
	SEND(0x04, 0x80);
	assert_true(bench_status().mark);
}

TEST(audio_gain_counts_only_without_agc)
{
	fit("sn3199");
	sim_set_line_in(chip, 0.1);
	SEND(0x03, 0x04, 0x04);
	assert_current(1, 1000);
	SEND(0x03, 0x06);
	assert_current(1, 3981); /* 12 dB */
	sim_set_line_in(chip, 0.5);
	assert_current(1, 10000);
}

TEST(audio_mode_needs_100_ms_before_an_output)
{
	fit("sn3199");
	SEND(0x00, 0x00);
	SEND(0x03, 0x04);
	bench_wait_ms(99);
	SEND(0x00, 0x01);
	assert_violation("100 ms");
	SEND(0x00, 0x00);
	bench_wait_ms(1);
	SEND(0x00, 0x01);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(formula_1_example_at_each_current),
		BENCH_TEST(pwm_and_enable_bits_wait_for_10h),
		BENCH_TEST(the_3196a_is_stricter),
		BENCH_TEST(the_longest_times_of_tables_10_to_12),
		BENCH_TEST(a_breath_runs_through_t0_to_t4),
		BENCH_TEST(ramp_code_7_blinks_and_5_and_6_disable),
		BENCH_TEST(the_ramping_modes_stay_lit_or_dark),
		BENCH_TEST(times_wait_for_26h_which_restarts_every_group),
		BENCH_TEST(after_shutdown_a_breath_needs_26h),
		BENCH_TEST(the_mark_follows_its_channel_except_on_a_slave),
		BENCH_TEST(audio_gain_counts_only_without_agc),
		BENCH_TEST(audio_mode_needs_100_ms_before_an_output),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
