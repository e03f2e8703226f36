/* The table of models, and dimming with the current setting. */
#include <math.h>

#include "protocol/chips/models.h"
#include "tests/unit/chips/fixture.h"

static struct chip_current_range range_of(const char *model, double resistor, double max_current)
{
	struct chip_settings settings = { .model = chip_model_find(model),
		                          .resistor = resistor,
		                          .max_current = max_current };

	return settings.model->driver->current_range(&settings);
}

TEST(models_are_found_by_any_of_their_names)
{
	assert_string_equal(chip_model_find("IS31FL3216A")->name, "is31fl3216");
	assert_string_equal(chip_model_find("is31fl3196")->name, "is31fl3196a");
	assert_string_equal(chip_model_find("Is31fl3199")->name, "sn3199");
	assert_string_equal(chip_model_find("IS31FL3746A")->name, "is31fl3746a");
	assert_null(chip_model_find("is31fl3193"));
	assert_null(chip_model_find(""));
}

TEST(each_channel_of_each_model_lights_alone)
{
	unsigned total = 0;

	for (size_t i = 0; chip_model_at(i); i++) {
		FIXTURE *f = fixture_new(chip_model_at(i)->name);

		for (unsigned lit = 1; lit <= chip_model_at(i)->channels; lit++, total++) {
			memset(f->scene->pwm, 0, f->chip.model->channels);
			f->scene->pwm[lit - 1] = 255;
			fixture_show(f);
			for (unsigned channel = 1; channel <= f->chip.model->channels; channel++)
				assert_int_equal(f->trace.after.average[channel - 1] > 0,
				                 channel == lit);
		}
	}
	assert_int_equal(total, 1086);
}

TEST(the_limit_is_rounded_down_to_a_setting)
{
	assert_near(range_of("sn3199", 100e3, 20e3).allowed, 20e3, 1e-6);
	assert_near(range_of("sn3199", 100e3, 19.99e3).allowed, 15e3, 1e-6);
	assert_near(range_of("sn3199", 100e3, 4.9e3).allowed, 0, 0);
	assert_near(range_of("is31fl3196a", 100e3, 1e6).allowed, 40e3, 1e-6);

	assert_near(range_of("is31fl3216", 200e3, 8e3).lowest, 2500, 1e-6);
	assert_near(range_of("is31fl3216", 200e3, 8e3).allowed, 7500, 1e-6);
	assert_near(range_of("is31fl3216", 200e3, 8e3).highest, 20e3, 1e-6);

	/* 34.3 mA × 255/256 × GCC/256, for GCC 1, 149 and 255. */
	assert_near(range_of("is31fl3746a", 10e3, 20e3).lowest, 133.46, 0.01);
	assert_near(range_of("is31fl3746a", 10e3, 20e3).allowed, 19885.7, 0.1);
	assert_near(range_of("is31fl3746a", 10e3, 20e3).highest, 34032.6, 0.1);
	assert_near(range_of("is31fl3746a", 10e3, 133).allowed, 0, 0);
}

TEST(the_lowest_step_that_reaches_the_ceiling_is_taken)
{
	static const double cases[][2] = {
		{ 1, 20 },    { 0.76, 20 }, { 0.75, 15 }, { 0.5, 10 },
		{ 0.26, 10 }, { 0.25, 5 },  { 0, 5 },
	};
	FIXTURE *f = fixture_new("sn3199");

	f->scene->pwm[0] = 128;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		fixture_dim(f, cases[i][0]);
		fixture_show(f);
		assert_near(milliamps(f, 1), cases[i][1] / 2, 1e-6);
	}
}

static void show_light(struct fixture *f, double ceiling, const double *light, size_t count)
{
	fixture_dim(f, ceiling);
	for (size_t i = 0; i < count; i++) {
		assert_true(f->gains[i].codes * ceiling <= 255);
		f->scene->pwm[i] = (uint8_t)lround(light[i] * ceiling * f->gains[i].codes);
	}
	fixture_show(f);
}

/* From the datasheets, with every line in use. The 3731's range holds averages already. */
static double scan_duty(const char *model)
{
	static const struct {
		const char *model;
		double duty;
	} matrices[] = {
		{ "is31fl3746a", 33 / 34.13 / 4 },
		{ "is31fl3741", 1 / (1.125 * 9) },
		{ "is31fl3743a", 1 / (1.034 * 11) },
		{ "is31fl3745", 1 / 8.0 }, /* unknown; the most that it can be */
	};

	for (size_t i = 0; i < ARRAY_SIZE(matrices); i++)
		if (strcmp(model, matrices[i].model) == 0)
			return matrices[i].duty;
	return 1;
}

TEST(the_gain_gives_the_light_that_was_asked_for)
{
	static const double white[] = { 1, 1, 1, 1 };
	uint32_t seed = 7;

	for (unsigned round = 0; round < 400; round++) {
		FIXTURE *f = fixture_new(model_in_turn(round));
		struct chip_settings *settings = &f->chip.settings;
		double ceiling = round < 40 ? 1 : pow(next_random(&seed) % 101 / 100.0, 2.2);

		settings->max_current = 6000 + next_random(&seed) % 40000;
		memset(settings->balance, 0, settings->channels * sizeof(float));
		for (size_t i = 0; i < 3; i++)
			settings->balance[i] = (float)(1 + next_random(&seed) % 100) / 100;

		double allowed = f->chip.model->driver->current_range(settings).allowed;
		double duty = scan_duty(f->chip.model->name);

		show_light(f, ceiling, white, 4);
		for (unsigned i = 0; i < 4; i++) {
			double wanted = ceiling * settings->balance[i] * allowed * duty * 255 / 256;

			assert_near(milliamps(f, i + 1) * 1000, wanted,
			            f->gains[i].microamps / 2 + wanted / 500);
		}
		assert_true(f->gains[3].codes == 0 && f->gains[3].microamps == 0);
	}
}

TEST(dim_orange_keeps_its_hue_on_the_matrix_chip)
{
	const double orange[] = { 1, pow(0xa5 / 255.0, 2.2), 0 };
	static const double limits[] = { 20e3, 4e3, 1e3 };

	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		FIXTURE *f = fixture_new("is31fl3746a");

		f->chip.settings.max_current = limits[i];
		f->chip.settings.balance[1] = 0.8F;
		show_light(f, pow(0.1, 2.2), orange, 3);
		assert_near(milliamps(f, 2) / milliamps(f, 1) / (0.8 * orange[1]), 1, 0.03);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(models_are_found_by_any_of_their_names),
		cmocka_unit_test(each_channel_of_each_model_lights_alone),
		cmocka_unit_test(the_limit_is_rounded_down_to_a_setting),
		cmocka_unit_test(the_lowest_step_that_reaches_the_ceiling_is_taken),
		cmocka_unit_test(the_gain_gives_the_light_that_was_asked_for),
		cmocka_unit_test(dim_orange_keeps_its_hue_on_the_matrix_chip),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
