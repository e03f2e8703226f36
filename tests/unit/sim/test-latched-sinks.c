#include <errno.h>

#include "tests/unit/sim/bench.h"

TEST(the_3218_latches_its_pwm_and_its_enables)
{
	FIT(.model = "sn3218", .address = 0x54, .resistor = 3.8e3);
	SEND(0x00, 0x01);
	SEND(0x12, 0x80);
	SEND(0x16, 0xFF);
	assert_int_equal(bench_lit(), 0);
	SEND(0x15, 0x20);
	assert_int_equal(bench_lit(), 0);
	SEND(0x16, 0x00);
	assert_current(18, 10000); /* 76 mA / 3.8 × 128/256 */
	SEND(0x12, 0x40);
	assert_current(18, 10000);
	SEND(0x17, 0xFF);
	assert_false(bench_status().running);
	assert_int_equal(sim_get_register(chip, 0, 0x15), 0x00);
}

TEST(the_last_output_has_four_currents_and_can_be_blanked)
{
	static const struct {
		const char *model;
		int channel;
		uint8_t pwm, control;
	} cases[] = { { "is31fl3235", 28, 0x20, 0x45 }, { "is31fl3236", 36, 0x24, 0x49 } };
	static const double currents[] = { 19000, 9500, 6333, 4750 };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		FIT(.model = cases[i].model, .address = 0x3F, .resistor = 2e3);
		SEND(0x00, 0x01);
		SEND(cases[i].pwm, 0x80);
		for (uint8_t code = 0; code < 4; code++) {
			SEND(cases[i].control, (uint8_t)(code << 1 | 1));
			assert_current(cases[i].channel, code ? currents[code - 1] : 0);
			SEND(0x25, 0x00);
			assert_current(cases[i].channel, currents[code]);
		}
		SEND(0x4A, 0x01);
		assert_int_equal(bench_lit(), 0);
		SEND(0x4A, 0x00);
		assert_int_equal(bench_lit(), cases[i].channel);
		SEND(0x4F, 0x00);
		assert_false(bench_status().running);
	}
}

TEST(what_the_datasheets_do_not_offer_is_reported)
{
	uint8_t value;

	FIT(.model = "is31fl3236a", .address = 0x3C, .resistor = 3.3e3);
	SEND(0x4B, 0x01);
	SEND(0x25, 0x01);
	assert_violation("only 00h");
	assert_int_equal(sim_read(chip, now, &value, 1), -ETIMEDOUT);
	assert_violation("only be written");

	FIT(.model = "is31fl3235", .address = 0x3C, .resistor = 3.3e3);
	SEND(0x4B, 0x01);
	assert_violation("4Bh");
	SEND(0x20, 0x00, 0x00);
	assert_violation("21h");

	FIT(.model = "is31fl3218", .address = 0x54, .resistor = 3.2e3);
	assert_violation("resistor");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(the_3218_latches_its_pwm_and_its_enables),
		BENCH_TEST(the_last_output_has_four_currents_and_can_be_blanked),
		BENCH_TEST(what_the_datasheets_do_not_offer_is_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
