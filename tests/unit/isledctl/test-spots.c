#include "tests/unit/unit.h"

#include <math.h>

#include "clients/isledctl/spots.h"
#include "lib/util/macros.h"

static const struct spot_area terminal = { .width = 80, .height = 42, .label_width = 9 };

static struct spot at(double x, double y)
{
	return (struct spot){ .has_position = true, .position_x = x, .position_y = y };
}

static void assert_apart_and_inside(const struct spot *spots, size_t count, struct spot_area area)
{
	for (const struct spot *a = spots; a < spots + count; a++) {
		assert_in_range(a->x, 0, area.width - a->size);
		assert_in_range(a->y, 0, area.height - a->size);
		for (const struct spot *b = spots; b < a; b++)
			assert_true(a->x >= b->x + b->size || b->x >= a->x + a->size ||
			            a->y >= b->y + b->size || b->y >= a->y + a->size);
	}
}

TEST(a_grid_is_even_in_any_unit)
{
	static const double units[] = { 0.01, 1, 2.54, 19.05, 1000 };
	struct spot spots[72];

	for (size_t u = 0; u < ARRAY_SIZE(units); u++) {
		for (int i = 0; i < 72; i++)
			spots[i] = at((i % 18 - 5) * units[u], floor(i / 18.0) * units[u]);
		assert_int_equal(spots_place(spots, 72, terminal), 0);
		assert_apart_and_inside(spots, 72, terminal);
		for (int i = 0; i < 72; i++) {
			assert_int_equal(spots[i].x - spots[0].x, 4 * (i % 18));
			assert_int_equal(spots[i].y - spots[0].y, 4 * (i / 18));
		}
	}
}

TEST(each_chip_opens_a_row_and_wraps)
{
	struct spot spots[33] = { [30].chip = 1, [31].chip = 1, [32].chip = 1 };

	assert_int_equal(spots_place(spots, 33, terminal), 0);
	assert_apart_and_inside(spots, 33, terminal);
	for (int i = 0; i < 33; i++)
		assert_int_equal(spots[i].opens_row, i == 0 || i == 30);
	assert_true(spots[29].y > spots[0].y && spots[30].y > spots[29].y);
	assert_int_equal(spots[30].x, spots[0].x);
	assert_true(spots[0].x >= terminal.label_width);
}

TEST(what_cannot_fit_is_counted)
{
	struct spot spots[50] = { 0 };

	assert_int_equal(spots_place(spots, 50, (struct spot_area){ 10, 4, 0 }), 30);
	assert_int_equal(spots_place(spots, 50, (struct spot_area){ 1, 0, 0 }), 50);
}

TEST(a_ring_above_rows_never_overlaps)
{
	uint32_t seed = 7;
	struct spot spots[64];

	for (int round = 0; round < 300; round++) {
		size_t ring = 1 + next_random(&seed) % 24, count = ring + next_random(&seed) % 40;
		struct spot_area area = { 60 + (int)(next_random(&seed) % 140),
			                  40 + 2 * (int)(next_random(&seed) % 30), 9 };

		for (size_t i = 0; i < count; i++) {
			double angle = 2 * M_PI * (double)i / (double)ring;

			spots[i] = i < ring ? at(3 * sin(angle), 3 * cos(angle))
			                    : (struct spot){ .chip = i / 16 };
		}
		assert_int_equal(spots_place(spots, count, area), 0);
		assert_apart_and_inside(spots, count, area);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_grid_is_even_in_any_unit),
		cmocka_unit_test(each_chip_opens_a_row_and_wraps),
		cmocka_unit_test(what_cannot_fit_is_counted),
		cmocka_unit_test(a_ring_above_rows_never_overlaps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
