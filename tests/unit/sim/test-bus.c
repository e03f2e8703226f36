/* What all the models share. */
#include <errno.h>

#include "tests/unit/sim/bench.h"

static const struct sim_config boards[] = {
	{ .model = "is31fl3216", .address = 0x74, .resistor = 100e3 },
	{ .model = "is31fl3196a", .address = 0x64, .resistor = 100e3 },
	{ .model = "sn3199", .address = 0x67, .resistor = 100e3 },
	{ .model = "is31fl3746a", .address = 0x6F, .resistor = 10e3 },
	{ .model = "is31fl3731", .address = 0x77, .resistor = 20e3 },
	{ .model = "is31fl3218", .address = 0x54, .resistor = 3.3e3 },
	{ .model = "is31fl3235a", .address = 0x3C, .resistor = 3.3e3 },
	{ .model = "is31fl3236", .address = 0x3F, .resistor = 3.3e3 },
	{ .model = "is31fl3741", .address = 0x33, .resistor = 10e3 },
	{ .model = "is31fl3743a", .address = 0x20, .resistor = 10e3 },
	{ .model = "is31fl3745", .address = 0x2F, .resistor = 10e3 },
};
static const struct sim_config *const sn3199 = &boards[2];

TEST(each_model_starts_dark)
{
	static const unsigned channels[] = { 16, 6, 9, 72, 144, 18, 28, 36, 351, 198, 144 };

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		bench_fit(&boards[i]);
		assert_int_equal(sim_channel_count(chip), channels[i]);
		assert_int_equal(bench_lit(), 0);
		assert_false(bench_status().running);
		assert_int_equal(sim_write(chip, now, NULL, 0), 0);
	}
}

TEST(impossible_chips_are_refused)
{
	struct sim_config config = { .model = "is31fl3193", .address = 0x68, .resistor = 100e3 };

	assert_int_equal(sim_new(&config, &chip), -ENOENT);
	config.model = "sn3199";
	assert_int_equal(sim_new(&config, &chip), -EINVAL);
	config.address = 0x64;
	config.resistor = 0;
	assert_int_equal(sim_new(&config, &chip), -EINVAL);

	FIT(.model = "is31fl3216", .address = 0x74, .resistor = 99e3);
	assert_violation("resistor");
	FIT(.model = "sn3199", .address = 0x64, .resistor = 200e3);
	assert_violation("resistor");
}

TEST(violations_are_all_counted_and_the_first_described)
{
	bench_fit(sn3199);
	SEND(0x00, 0x03);
	assert_violation("reserved bit");
	for (int i = 0; i < 100; i++)
		SEND(0x27, 0x00);
	assert_int_equal(sim_violation_count(chip), 100);
	assert_contains(sim_violation(chip, 0), "27h");
	assert_null(sim_violation(chip, 99));
	sim_clear_violations(chip);
	assert_null(sim_violation(chip, 0));
}

TEST(a_failure_takes_the_chosen_messages)
{
	bench_fit(sn3199);
	sim_fail(chip, &(struct sim_failure){ .error = -EIO, .after = 1, .count = 2, .bytes = 1 });
	SEND(0x07, 0x01, 0x02);
	assert_int_equal(TRY_SEND(0x07, 0x11, 0x12), -EIO);
	assert_int_equal(sim_get_register(chip, 0, 0x07), 0x11);
	assert_int_equal(sim_get_register(chip, 0, 0x08), 0x02);
	assert_int_equal(sim_write(chip, now, NULL, 0), -EIO);
	SEND(0x07, 0x21);

	sim_fail(chip, &(struct sim_failure){ .error = -ENXIO });
	for (int i = 0; i < 3; i++)
		assert_int_equal(TRY_SEND(0x07, 0x31), -ENXIO);
	assert_int_equal(sim_get_register(chip, 0, 0x07), 0x21);
}

TEST(power_loss_brings_the_defaults_back)
{
	bench_fit(sn3199);
	SEND(0x00, 0x01, 0x01);
	sim_corrupt(chip, now, 0, 0x07, 0x80);
	assert_current(1, 10000);

	sim_set_power(chip, now, false);
	assert_int_equal(bench_lit(), 0);
	assert_int_equal(TRY_SEND(0x00, 0x01), -ENXIO);
	sim_set_power(chip, now, true);
	assert_int_equal(sim_get_register(chip, 0, 0x01), 0x77);
	SEND(0x00, 0x01);
	assert_int_equal(bench_lit(), 0);
}

TEST(scrambling_repeats_and_varies)
{
	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		unsigned lit = 0;

		bench_fit(&boards[i]);
		for (uint32_t seed = 0; seed < 200; seed++) {
			struct sim_light first, again;

			sim_scramble(chip, now, seed);
			first = bench_light();
			sim_scramble(chip, now, seed);
			again = bench_light();
			assert_memory_equal(&first, &again, sizeof(first));
			for (size_t j = 0; j < SIM_MAX_CHANNELS; j++)
				assert_true(first.average[j] <= first.crest[j] &&
				            first.crest[j] <= first.peak[j]);
			lit += bench_lit() != 0;
		}
		assert_in_range(lit, 20, 180);
	}
}

static void note_light(void *userdata, const struct sim_chip *observed, usec_t time, uint8_t reg,
                       uint8_t value __attribute__((unused)))
{
	double *currents = userdata;
	struct sim_light light;

	sim_get_light(observed, time, &light);
	currents[reg] = light.average[8];
}

TEST(the_observer_sees_each_byte_of_a_burst)
{
	double currents[256] = { [0x0F] = -1 };

	bench_fit(sn3199);
	SEND(0x00, 0x01);
	sim_observe(chip, note_light, currents);
	SEND(0x0F, 0x80, 0x00);
	assert_float_equal(currents[0x0F], 0, 0);
	assert_float_equal(currents[0x10], 10000, 0);
}

TEST(the_bus_must_be_quiet_around_sdb)
{
	bench_fit(sn3199);
	sim_set_sdb(chip, now, false);
	SEND(0x00, 0x00);
	sim_set_sdb(chip, now += 9, true);
	assert_violation("after a message");
	now += 9;
	SEND(0x00, 0x00);
	assert_violation("after SDB rose");

	sim_set_sdb(chip, now, false);
	sim_set_sdb(chip, now += 10, true);
	now += 10;
	SEND(0x00, 0x01);
}

TEST(a_slave_must_not_drive_the_clock)
{
	FIT(.model = "sn3199", .address = 0x64, .resistor = 100e3, .clock_input = true);
	SEND(0x00, 0x01);
	assert_violation("CLK");

	FIT(.model = "is31fl3216", .address = 0x74, .resistor = 100e3, .clock_input = true);
	SEND(0x03, 0x80);
	SEND(0x00, 0x00);
	assert_true(bench_status().slave);
	SEND(0x03, 0x00);
	assert_violation("CLK");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(each_model_starts_dark),
		BENCH_TEST(impossible_chips_are_refused),
		BENCH_TEST(violations_are_all_counted_and_the_first_described),
		BENCH_TEST(a_failure_takes_the_chosen_messages),
		BENCH_TEST(power_loss_brings_the_defaults_back),
		BENCH_TEST(scrambling_repeats_and_varies),
		BENCH_TEST(the_observer_sees_each_byte_of_a_burst),
		BENCH_TEST(the_bus_must_be_quiet_around_sdb),
		BENCH_TEST(a_slave_must_not_drive_the_clock),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
