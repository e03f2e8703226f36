#include <math.h>

#include "protocol/chips/is31fl32xx/driver.h"
#include "tests/unit/chips/fixture.h"

#define FULL (76 / 3.3) /* milliamps at 3.3k */

static const struct {
	const char *name;
	unsigned channels;
	uint8_t first_pwm, last_enable, latch;
	size_t all_bytes;
} chips[] = {
	{ "sn3218", 18, 0x01, 0x15, 0x16, 23 },      { "is31fl3235", 28, 0x05, 0x45, 0x25, 33 },
	{ "is31fl3235a", 28, 0x05, 0x45, 0x25, 33 }, { "is31fl3236", 36, 0x01, 0x49, 0x25, 41 },
	{ "is31fl3236a", 36, 0x01, 0x49, 0x25, 41 },
};

static struct fixture *unlimited_chip(const char *name)
{
	struct fixture *f = fixture_new(name);

	f->chip.settings.max_current = 1e6;
	fixture_dim(f, 1);
	return f;
}

TEST(each_model_has_its_own_registers)
{
	for (size_t row = 0; row < ARRAY_SIZE(chips); row++) {
		FIXTURE *f = unlimited_chip(chips[row].name);

		assert_int_equal(f->chip.model->channels, chips[row].channels);
		f->scene->pwm[0] = 128;
		fixture_show(f);
		assert_register(f, 0, chips[row].first_pwm, 128);
		assert_register(f, 0, chips[row].last_enable, row == 0 ? 0x3f : 0x01);
		assert_near(milliamps(f, 1), FULL / 2, 1e-6);
	}
}

TEST(a_picture_appears_in_one_step)
{
	for (size_t row = 0; row < ARRAY_SIZE(chips); row++) {
		FIXTURE *f = unlimited_chip(chips[row].name);

		fixture_show(f);
		f->scene->pwm[3] = 255;
		fixture_show(f);
		assert_int_equal(f->trace.bytes, 6);

		memset(f->scene->pwm, 20, chips[row].channels);
		fixture_show(f);
		assert_int_equal(f->trace.bytes, chips[row].all_bytes);
		assert_int_equal(f->trace.last_message[chips[row].latch], f->trace.messages);
		assert_int_equal(f->trace.dim_messages, 1);
	}
}

TEST(only_wired_channels_are_enabled)
{
	FIXTURE *f = fixture_new("is31fl3218");

	memset(f->chip.settings.balance, 0, 18 * sizeof(float));
	f->chip.settings.balance[5] = f->chip.settings.balance[6] = 1;
	fixture_dim(f, 1);
	fixture_show(f);
	assert_register(f, 0, 0x13, 0x20);
	assert_register(f, 0, 0x14, 0x01);
	assert_register(f, 0, 0x15, 0x00);
}

TEST(max_current_caps_the_average_of_a_3218)
{
	FIXTURE *f = fixture_new("is31fl3218");

	assert_near(f->gains[0].codes, 221, 1e-3); /* 20 mA of 23.03 mA is 221.4 of 255 */
	f->scene->pwm[0] = 221;
	fixture_show(f);
	assert_near(milliamps(f, 1), FULL * 221 / 256, 1e-6);
}

TEST(the_divider_follows_the_limit_and_the_picture)
{
	static const struct {
		double max_current, min_current, ceiling;
		unsigned divider;
	} cases[] = {
		{ 24, 0, 1, 1 },    { 20, 0, 1, 2 },    { 11, 0, 1, 3 },   { 6, 0, 1, 4 },
		{ 24, 0, 0.51, 1 }, { 24, 0, 0.5, 2 },  { 24, 0, 0.3, 3 }, { 24, 0, 0.01, 4 },
		{ 20, 0, 0.6, 3 },  { 24, 8, 0.01, 2 }, { 20, 20, 0, 2 },
	};
	FIXTURE *f = fixture_new("is31fl3236");

	f->scene->pwm[1] = 128;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		f->chip.settings.max_current = cases[i].max_current * 1000;
		f->chip.settings.min_current = cases[i].min_current * 1000;
		fixture_dim(f, cases[i].ceiling);
		fixture_show(f);
		assert_register(f, 0, 0x27, (cases[i].divider - 1) << 1 | 1);
		assert_near(milliamps(f, 2), FULL / cases[i].divider / 2, 1e-6);
	}
	f->chip.settings.max_current = 5700;
	assert_near(f->chip.model->driver->current_range(&f->chip.settings).allowed, 0, 0);
}

TEST(a_dim_channel_has_its_own_divider)
{
	FIXTURE *f = unlimited_chip("is31fl3235");

	f->chip.model->driver->dim_channel(&f->chip.settings, 1, 0.1, f->scene->current, f->gains);
	f->scene->pwm[0] = 255;
	f->scene->pwm[1] = (uint8_t)lround(0.1 * f->gains[1].codes);
	fixture_show(f);
	assert_register(f, 0, 0x06, 102);
	assert_near(milliamps(f, 2), milliamps(f, 1) / 10, 1e-6);
}

TEST(only_an_a_part_gets_a_pwm_rate)
{
	FIXTURE *plain = fixture_new("is31fl3236");
	FIXTURE *f = fixture_new("is31fl3236a");

	fixture_show(plain);
	assert_int_equal(plain->trace.writes[0x4b], 0);

	fixture_show(f);
	assert_register(f, 0, 0x4b, 0);
	((struct is31fl32xx_settings *)f->chip.settings.family)->pwm_frequency = 22e3;
	fixture_show(f);
	assert_register(f, 0, 0x4b, 1);
}

TEST(off_and_on_repairs_a_loss_of_power)
{
	for (size_t row = 0; row < ARRAY_SIZE(chips); row++) {
		FIXTURE *f = unlimited_chip(chips[row].name);

		f->scene->pwm[0] = 128;
		fixture_show(f);
		f->scene->on = false;
		fixture_show(f);
		assert_int_equal(f->trace.bytes, 3);
		assert_near(milliamps(f, 1), 0, 0);

		sim_set_power(f->sim, f->now, false);
		sim_set_power(f->sim, f->now, true);
		f->scene->on = true;
		fixture_show(f);
		assert_near(milliamps(f, 1), FULL / 2, 1e-6);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_model_has_its_own_registers),
		cmocka_unit_test(a_picture_appears_in_one_step),
		cmocka_unit_test(only_wired_channels_are_enabled),
		cmocka_unit_test(max_current_caps_the_average_of_a_3218),
		cmocka_unit_test(the_divider_follows_the_limit_and_the_picture),
		cmocka_unit_test(a_dim_channel_has_its_own_divider),
		cmocka_unit_test(only_an_a_part_gets_a_pwm_rate),
		cmocka_unit_test(off_and_on_repairs_a_loss_of_power),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
