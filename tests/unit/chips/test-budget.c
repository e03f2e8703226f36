/* No byte on the way from one frame to the next takes a chip's total past its budget. */
#include <math.h>

#include "protocol/chips/budget.h"
#include "protocol/chips/models.h"
#include "tests/unit/chips/fixture.h"

TEST(only_the_falling_values_that_are_in_the_way_go_early)
{
	static const uint8_t from[] = { 0, 0, 50, 50 }, to[] = { 50, 50, 0, 0 };
	uint8_t early[4];

	assert_false(budget_make_room(INFINITY, from, to, NULL, 4, early));
	assert_false(budget_make_room(200, from, to, NULL, 4, early));
	assert_false(budget_make_room(100, to, from, NULL, 4, early));
	assert_true(budget_make_room(199, from, to, NULL, 4, early));
	assert_memory_equal(early, ((uint8_t[]){ 0, 0, 0, 50 }), 4);
	assert_true(budget_make_room(0, from, to, NULL, 4, early));
	assert_memory_equal(early, ((uint8_t[]){ 0, 0, 0, 0 }), 4);
	assert_true(budget_make_room(200, from, to, (uint8_t[]){ 2, 2, 0, 1 }, 4, early));
	assert_memory_equal(early, ((uint8_t[]){ 0, 0, 50, 0 }), 4);
}

static double load_of(const struct fixture *f, const uint8_t *pwm)
{
	double total = 0;

	for (unsigned i = 0; i < f->chip.model->channels; i++)
		total += pwm[i] * (double)f->gains[i].microamps;
	return total;
}

/* A third of the channels, from a random one on, that draw just under the budget. */
static void draw_band(const struct fixture *f, uint8_t *pwm, double budget, uint32_t *seed)
{
	unsigned channels = f->chip.model->channels, first = next_random(seed) % channels;

	memset(pwm, 0, channels);
	for (unsigned i = 0; i < channels / 3; i++)
		pwm[(first + i) % channels] = (uint8_t)(128 + next_random(seed) % 128);

	double share = fmin(budget / load_of(f, pwm), 1);

	for (unsigned i = 0; i < channels; i++)
		pwm[i] = (uint8_t)(pwm[i] * share);
}

static void show_within(struct fixture *f, double budget)
{
	fixture_show(f);
	if (f->trace.highest_total > budget * 1.001)
		fail_msg("%s drew %g uA of %g", f->chip.model->name, f->trace.highest_total,
		         budget);
}

TEST(every_chip_keeps_its_own_budget_and_its_share_of_the_boards)
{
	uint32_t seed = 5;

	for (size_t i = 0; chip_model_at(i / 2); i++) {
		FIXTURE *f = fixture_new(chip_model_at(i / 2)->name);
		double budget = f->gains[0].microamps * 40.0 * f->chip.model->channels;

		*(i % 2 ? &f->chip.allowance : &f->chip.settings.current_budget) = budget;
		for (unsigned frame = 0; frame < 12; frame++) {
			if (frame % 3 == 0)
				fixture_dim(f, (4 + next_random(&seed) % 7) / 10.0);
			/* After a fault, all but the chips with one current still find a way. */
			if (frame % 5 == 0 && !(f->chip.model->features & CHIP_HAS_CASCADE))
				chip_forget(&f->chip);
			draw_band(f, f->scene->pwm, budget, &seed);
			show_within(f, budget);
		}
	}
}

TEST(frames_that_play_keep_the_budget_while_they_are_replaced)
{
	static const char *const models[] = { "is31fl3216", "is31fl3731" };
	uint32_t seed = 9;

	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		FIXTURE *f = fixture_new(models[i]);
		double budget = f->gains[0].microamps * 40.0 * f->chip.model->channels;

		f->chip.settings.current_budget = budget;
		*frames_of(f) = (struct frame_program){ FRAMES_TIMED, 1, FRAME_COUNT };
		for (unsigned round = 0; round < 8; round++) {
			for (size_t frame = 0; frame < FRAME_COUNT; frame++)
				draw_band(f, chip_stored_picture(f->scene, frame), budget, &seed);
			f->now += 50 * USEC_PER_MSEC;
			show_within(f, budget);
		}
	}
}

TEST(light_that_moves_in_the_scaling_alone_keeps_the_budget)
{
	FIXTURE *f = fixture_new("is31fl3746a");
	struct matrix_current *current = f->scene->current;
	double budget = f->gains[0].microamps * 255.0 * 36;

	f->chip.settings.current_budget = budget;
	memset(f->scene->pwm, 255, 72);
	memset(current->scaling, 0, 36);
	show_within(f, budget);
	memset(current->scaling, 255, 36);
	memset(current->scaling + 36, 0, 36);
	show_within(f, budget);
}

TEST(a_budget_costs_bytes_only_where_the_plain_order_would_pass_it)
{
	FIXTURE *f = fixture_new("is31fl3746a");

	f->chip.settings.current_budget = f->gains[0].microamps * 255.0 * 36.5;
	fixture_show(f);
	memset(f->scene->pwm, 255, 36);
	fixture_show(f);
	for (size_t half = 0; half < 2; half++) {
		memset(f->scene->pwm, 0, 72);
		memset(f->scene->pwm + (half ? 0 : 36), 255, 36);
		show_within(f, f->chip.settings.current_budget);
		assert_int_equal(f->trace.bytes, half ? 76 : 74);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_falling_values_that_are_in_the_way_go_early),
		cmocka_unit_test(every_chip_keeps_its_own_budget_and_its_share_of_the_boards),
		cmocka_unit_test(frames_that_play_keep_the_budget_while_they_are_replaced),
		cmocka_unit_test(light_that_moves_in_the_scaling_alone_keeps_the_budget),
		cmocka_unit_test(a_budget_costs_bytes_only_where_the_plain_order_would_pass_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
