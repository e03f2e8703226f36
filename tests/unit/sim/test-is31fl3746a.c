#include "tests/unit/sim/bench.h"

static void select_page(uint8_t page)
{
	SEND(0xFE, 0xC5);
	SEND(0xFD, page);
}

/* Running at full current on page 1, with PWM B5h on channels 1 and 72. */
static void fit(void)
{
	FIT(.model = "is31fl3746a", .address = 0x65, .resistor = 10e3);
	SEND(0x01, 0xB5);
	SEND(0x48, 0xB5);
	select_page(1);
	SEND(0x50, 0x01, 0xFF);
}

TEST(the_examples_of_formulas_1_and_3)
{
	fit();
	assert_int_equal(bench_lit(), 0);
	SEND(0x48, 0xFF);
	assert_int_equal(bench_lit(), 72);
	assert_float_equal(bench_light().peak[71], 34000, 50);
	assert_current(72, 5812); /* 34.3 mA × 255/256 × 255/256 / 4.14 × 181/256 */
	sim_corrupt(chip, now, 0, 0x48, 0xFF);
	assert_float_equal(bench_light().average[71], 8200, 50);

	/* The datasheet prints 16.8 mA, which its own formula gives only for 340/R. */
	SEND(0x48, 0x7F);
	assert_float_equal(bench_light().peak[71], 16949.5, 1);
	SEND(0x50, 0x00);
	assert_int_equal(bench_lit(), 0);
}

TEST(fewer_scan_lines_raise_the_duty)
{
	static const double currents[] = { 5812, 7749.5, 11624, 24062, 5812 };

	fit();
	SEND(0x01, 0xFF);
	SEND(0x48, 0xFF);
	for (uint8_t sws = 0; sws < 5; sws++) {
		SEND(0x50, (uint8_t)(sws << 4 | 1));
		assert_current(1, currents[sws]);
		assert_current(72, sws % 4 == 0 ? 5812 : 0);
	}
}

TEST(each_page_select_needs_its_own_unlock)
{
	fit();
	assert_int_equal(bench_read(0xFE), 0x00);
	SEND(0xFD, 0x00);
	assert_violation("FEh");
	assert_int_equal(bench_read(0x52), 0x33);
	SEND(0xFE, 0xC5);
	assert_int_equal(bench_read(0xFE), 0xC5);
	SEND(0xFD, 0x00);
	assert_int_equal(bench_read(0x48), 0xB5);
	select_page(2);
	assert_violation("reserved page");
	SEND(0x50, 0x01);
	assert_violation("page 0");
	bench_read(0xFD);
	assert_violation("cannot be read");
}

TEST(the_id_is_the_address)
{
	fit();
	assert_int_equal(bench_read(0xFC), 0xCA);
	sim_set_id(chip, 0xAA);
	assert_int_equal(bench_read(0xFC), 0xAA);
}

TEST(a_reset_takes_time_and_loses_the_page)
{
	fit();
	SEND(0x8F, 0x00);
	assert_violation("AEh");
	SEND(0x8F, 0xAE);
	assert_int_equal(sim_get_register(chip, 0, 0x01), 0x00);
	bench_wait_ms(9);
	SEND(0xFE, 0xC5);
	assert_violation("10 ms");
	bench_wait_ms(1);
	SEND(0x01, 0x01);
	assert_violation("no page");
	select_page(0);
	SEND(0x01, 0x01);
}

TEST(the_frequency_must_be_enabled_and_shifted)
{
	fit();
	SEND(0xE2, 0x60);
	assert_violation("E0h");
	SEND(0xE0, 0x01);
	SEND(0xE2, 0x03);
	assert_violation("reserved bit");
	SEND(0xE2, 0x60);
	assert_int_equal(bench_read(0xE2), 0x60);
}

TEST(detection_finds_one_kind_on_scaled_dots)
{
	fit();
	sim_set_led(chip, 1, SIM_LED_OPEN);
	sim_set_led(chip, 26, SIM_LED_OPEN); /* SW2/CS8 */
	sim_set_led(chip, 72, SIM_LED_SHORTED);
	SEND(0x1A, 0xFF);
	SEND(0x48, 0xFF);
	SEND(0x51, 0x0F, 0x00);

	SEND(0x50, 0x03);
	bench_wait_ms(2);
	for (uint8_t reg = 0x53; reg <= 0x5E; reg++)
		assert_int_equal(bench_read(reg), reg == 0x57 ? 0x02 : 0x00);

	SEND(0x50, 0x05);
	assert_violation("passing 00");
	SEND(0x50, 0x01);
	SEND(0x50, 0x05);
	bench_wait_ms(1);
	assert_int_equal(bench_read(0x57), 0x02);
	assert_violation("before");
	bench_wait_ms(1);
	for (uint8_t reg = 0x53; reg <= 0x5E; reg++)
		assert_int_equal(bench_read(reg), reg == 0x5E ? 0x20 : 0x00);
}

TEST(detection_has_its_conditions)
{
	static const struct {
		uint8_t configuration, current, pulls;
		const char *words;
	} cases[] = {
		{ 0x02, 0x0F, 0x00, "no current" },
		{ 0x03, 0x00, 0x00, "no current" },
		{ 0x03, 0x41, 0x00, "above 40h" },
		{ 0x03, 0x0F, 0x33, "pull resistors" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		fit();
		SEND(0x51, cases[i].current, cases[i].pulls);
		SEND(0x50, cases[i].configuration);
		assert_violation(cases[i].words);
	}

	/* Two scans of four lines at 453 Hz. */
	SEND(0xE0, 0x01);
	SEND(0xE2, 0xC0);
	SEND(0x50, 0x01, 0x0F, 0x00);
	SEND(0x50, 0x03);
	bench_wait_ms(17);
	bench_read(0x53);
	assert_violation("before");
	bench_wait_ms(2);
	bench_read(0x53);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(the_examples_of_formulas_1_and_3),
		BENCH_TEST(fewer_scan_lines_raise_the_duty),
		BENCH_TEST(each_page_select_needs_its_own_unlock),
		BENCH_TEST(the_id_is_the_address),
		BENCH_TEST(a_reset_takes_time_and_loses_the_page),
		BENCH_TEST(the_frequency_must_be_enabled_and_shifted),
		BENCH_TEST(detection_finds_one_kind_on_scaled_dots),
		BENCH_TEST(detection_has_its_conditions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
