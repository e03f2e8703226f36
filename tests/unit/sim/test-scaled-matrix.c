/* How the 3741, 3743A and 3745 differ from the 3746A, whose tests cover what they share. */
#include "tests/unit/sim/bench.h"

static void put(uint8_t page, uint8_t reg, uint8_t value)
{
	SEND(0xFE, 0xC5);
	SEND(0xFD, page);
	SEND(reg, value);
}

TEST(the_3741_s_dots_lie_on_two_pairs_of_pages)
{
	static const struct {
		uint8_t page, reg;
		int sw, cs;
	} dots[] = {
		{ 0, 0x00, 1, 1 },  { 0, 0x1E, 2, 1 },  { 0, 0xB3, 6, 30 }, { 1, 0x00, 7, 1 },
		{ 1, 0x59, 9, 30 }, { 1, 0x5A, 1, 31 }, { 1, 0x63, 2, 31 }, { 1, 0xAA, 9, 39 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(dots); i++) {
		FIT(.model = "is31fl3741a", .address = 0x30, .resistor = 10e3);
		put(dots[i].page, dots[i].reg, 0x80);
		put(dots[i].page + 2, dots[i].reg, 0x80);
		put(4, 0x01, 0x80);
		SEND(0x00, 0x01);
		assert_int_equal(bench_lit(), (dots[i].sw - 1) * 39 + dots[i].cs);
		assert_current(bench_lit(), 472.8); /* 38.3 mA / 8 / (9 × 1.125) */
	}
	assert_int_equal(bench_read(0xFC), 0x60);
	assert_int_equal(bench_read(0x02), 0x55);
	SEND(0x36, 0x01);
	assert_violation("PWM rate");
	SEND(0x00, 0x91);
	assert_violation("scan code");
	put(1, 0xAB, 0x00);
	assert_violation("not a register");
}

TEST(the_scan_code_counts_down_from_eleven_lines)
{
	static const struct {
		const char *model;
		uint8_t configuration, dot;
		double current; /* 34.3 mA / 8, times the duty */
	} cases[] = {
		{ "is31fl3743a", 0x01, 0xC6, 377 },    { "is31fl3743a", 0x11, 0xC6, 0 },
		{ "is31fl3743a", 0xA1, 0x12, 4287.5 }, { "is31fl3745", 0x31, 0x90, 535.9 },
		{ "is31fl3745", 0x01, 0x90, 389.8 },   { "is31fl3745", 0x41, 0x90, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		FIT(.model = cases[i].model, .address = 0x2F, .resistor = 10e3);
		put(0, cases[i].dot, 0x80);
		put(1, cases[i].dot, 0x80);
		put(2, 0x01, 0x80);
		SEND(0x00, cases[i].configuration);
		assert_current(cases[i].dot, cases[i].current);
		SEND(0x2F, 0xAE);
		assert_false(bench_status().running);
	}
}

TEST(the_3741_detects_at_the_least_current_with_eight_results_in_a_byte)
{
	FIT(.model = "is31fl3741", .address = 0x33, .resistor = 10e3);
	sim_set_led(chip, 351, SIM_LED_OPEN);
	put(3, 0xAA, 0xFF);
	put(4, 0x01, 0x01);
	SEND(0x00, 0x03);
	bench_wait_ms(2);
	for (uint8_t reg = 0x03; reg <= 0x2F; reg++)
		assert_int_equal(bench_read(reg), reg == 0x2F ? 0x40 : 0x00);
	SEND(0x00, 0x01, 0x02);
	SEND(0x00, 0x03);
	assert_violation("above 01h");
}

TEST(the_3743a_detects_from_0fh_with_six_results_in_a_byte)
{
	FIT(.model = "is31fl3743a", .address = 0x20, .resistor = 10e3);
	sim_set_led(chip, 198, SIM_LED_SHORTED);
	put(1, 0xC6, 0xFF);
	put(2, 0x02, 0x00);
	SEND(0x00, 0x01, 0x0F);
	SEND(0x00, 0x05);
	bench_wait_ms(2);
	for (uint8_t reg = 0x03; reg <= 0x23; reg++)
		assert_int_equal(bench_read(reg), reg == 0x23 ? 0x20 : 0x00);
	SEND(0x00, 0x01, 0x0E);
	SEND(0x00, 0x05);
	assert_violation("below 0Fh");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(the_3741_s_dots_lie_on_two_pairs_of_pages),
		BENCH_TEST(the_scan_code_counts_down_from_eleven_lines),
		BENCH_TEST(the_3741_detects_at_the_least_current_with_eight_results_in_a_byte),
		BENCH_TEST(the_3743a_detects_from_0fh_with_six_results_in_a_byte),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
