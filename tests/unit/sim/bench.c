#include "tests/unit/sim/bench.h"

struct sim_chip *chip;
usec_t now;

int bench_clear(void **state __attribute__((unused)))
{
	bool violated = chip && sim_violation_count(chip) > 0;

	if (violated)
		print_error("unexpected violation: %s\n", sim_violation(chip, 0));
	sim_free(chip);
	chip = NULL;
	return violated ? -1 : 0;
}

void bench_fit(const struct sim_config *config)
{
	assert_int_equal(bench_clear(NULL), 0);
	assert_int_equal(sim_new(config, &chip), 0);
	now = 0;
}

uint8_t bench_read(uint8_t reg)
{
	uint8_t value;

	SEND(reg);
	assert_int_equal(sim_read(chip, now, &value, 1), 0);
	return value;
}

void bench_wait_ms(usec_t milliseconds)
{
	now += milliseconds * USEC_PER_MSEC;
}

struct sim_light bench_light(void)
{
	struct sim_light light;

	sim_get_light(chip, now, &light);
	return light;
}

struct sim_status bench_status(void)
{
	struct sim_status status;

	sim_get_status(chip, now, &status);
	return status;
}

int bench_lit(void)
{
	struct sim_light light = bench_light();
	int lit = 0;

	for (int i = 0; i < SIM_MAX_CHANNELS; i++)
		if (light.average[i] > 0)
			lit = lit ? -1 : i + 1;
	return lit;
}

void assert_violation(const char *words)
{
	assert_int_equal(sim_violation_count(chip), 1);
	assert_contains(sim_violation(chip, 0), words);
	sim_clear_violations(chip);
}
