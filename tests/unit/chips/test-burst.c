/* Wire bytes: the planner and the drivers, beside a search through every other way. */
#include "protocol/chips/burst.h"
#include "tests/unit/chips/fixture.h"

/* What it costs to write exactly the marked registers. */
static size_t cost_of(const bool *written, size_t count, size_t max_data)
{
	size_t bytes = 0, in_message = 0;

	for (size_t i = 0; i < count; i++) {
		in_message = written[i] ? in_message % max_data + 1 : 0;
		bytes += (in_message == 1 ? 2 : 0) + written[i];
	}
	return bytes;
}

/* Tries every set of registers that includes the dirty ones. */
static size_t search_registers(unsigned dirty, size_t count, size_t max_data)
{
	size_t least = SIZE_MAX;
	bool written[16];

	for (unsigned set = dirty; set < 1U << count; set = (set + 1) | dirty) {
		for (size_t i = 0; i < count; i++)
			written[i] = set >> i & 1;

		size_t cost = cost_of(written, count, max_data);

		least = MIN(least, cost);
	}
	return least;
}

/* For long rows: a part of a gap is never worth writing, so this tries every set of whole gaps. */
static size_t search_gaps(const bool *dirty, size_t count, size_t max_data)
{
	size_t gap_of[BURST_MAX_SPAN], gaps = 0, least = SIZE_MAX;
	bool written[BURST_MAX_SPAN];

	for (size_t i = 0; i < count; i++) {
		gaps += !dirty[i] && (i == 0 || dirty[i - 1]);
		gap_of[i] = gaps - 1;
	}
	for (unsigned set = 0; set < 1U << gaps; set++) {
		for (size_t i = 0; i < count; i++)
			written[i] = dirty[i] || set >> gap_of[i] & 1;

		size_t cost = cost_of(written, count, max_data);

		least = MIN(least, cost);
	}
	return least;
}

static size_t planned_cost(unsigned mask, size_t count, size_t max_data)
{
	struct burst bursts[16];
	size_t bytes = 0, end = 0;
	bool dirty[16];

	for (size_t i = 0; i < count; i++)
		dirty[i] = mask >> i & 1;

	size_t planned = burst_plan(dirty, count, max_data, bursts);

	for (size_t i = 0; i < planned; i++) {
		assert_in_range(bursts[i].size, 1, max_data);
		assert_in_range(bursts[i].offset, end, count - bursts[i].size);
		end = bursts[i].offset + bursts[i].size;
		mask &= ~(((1U << bursts[i].size) - 1) << bursts[i].offset);
		bytes += 2 + bursts[i].size;
	}
	assert_int_equal(mask, 0);
	return bytes;
}

TEST(every_change_of_ten_registers_is_planned_best)
{
	for (size_t max_data = 1; max_data <= 11; max_data++)
		for (unsigned dirty = 0; dirty < 1U << 10; dirty++)
			assert_int_equal(planned_cost(dirty, 10, max_data),
			                 search_registers(dirty, 10, max_data));
}

static const struct {
	const char *model;
	bool burst, bursts;
	bool latch_adjoins;
	size_t latch_bytes; /* where it takes a message of its own */
	size_t few, few_bytes, all_bytes;
} chips[] = {
	{ "is31fl3216", false, true, false, 3, 1, 6, 21 },
	{ "is31fl3196a", false, false, false, 3, 1, 6, 21 },
	{ "is31fl3196a", true, true, false, 3, 1, 6, 11 },
	{ "sn3199", false, true, true, 0, 1, 6, 12 },
	{ "is31fl3746a", false, true, false, 0, 3, 5, 74 },
};

/* After a first frame, which may have to turn the matrix chip's page. */
static struct fixture *running_chip(size_t row)
{
	struct fixture *f = fixture_new(chips[row].model);

	f->chip.settings.burst = chips[row].burst;
	fixture_rebuild(f);
	fixture_show(f);
	f->scene->pwm[0]++;
	fixture_show(f);
	return f;
}

TEST(one_change_and_a_whole_picture_cost_what_the_manual_says)
{
	for (size_t row = 0; row < ARRAY_SIZE(chips); row++) {
		FIXTURE *f = running_chip(row);

		fixture_show(f);
		assert_int_equal(f->trace.bytes, 0);

		memset(f->scene->pwm, 10, chips[row].few);
		fixture_show(f);
		assert_int_equal(f->trace.bytes, chips[row].few_bytes);

		memset(f->scene->pwm, 20, f->chip.model->channels);
		fixture_show(f);
		assert_int_equal(f->trace.bytes, chips[row].all_bytes);
		assert_int_equal(f->trace.reads, 0);
	}
}

TEST(random_changes_cost_what_an_exhaustive_search_finds)
{
	static const size_t limits[] = { 1, 2, 3, 5, 8, 32, 255 };
	uint32_t seed = 1;

	for (size_t row = 0; row < ARRAY_SIZE(chips); row++) {
		FIXTURE *f = running_chip(row);
		unsigned channels = f->chip.model->channels;

		for (unsigned round = 0; round < 300; round++) {
			bool dirty[BURST_MAX_SPAN] = { false };

			/* Up to eight runs of changes. Reversing the row, as the 3216 does, costs
			 * the same. */
			for (unsigned runs = 1 + next_random(&seed) % 8; runs > 0; runs--) {
				unsigned first = next_random(&seed) % channels;
				unsigned length = 1 + next_random(&seed) % (channels / 6);

				memset(&dirty[first], true, MIN(length, channels - first));
			}
			for (unsigned i = 0; i < channels; i++)
				f->scene->pwm[i] += dirty[i];
			dirty[channels] = chips[row].latch_adjoins;
			f->io.max_data = limits[round % ARRAY_SIZE(limits)];

			size_t least = search_gaps(dirty, channels + 1,
			                           chips[row].bursts ? f->io.max_data : 1);

			fixture_show(f);
			assert_int_equal(f->trace.bytes, least + chips[row].latch_bytes);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_change_of_ten_registers_is_planned_best),
		cmocka_unit_test(one_change_and_a_whole_picture_cost_what_the_manual_says),
		cmocka_unit_test(random_changes_cost_what_an_exhaustive_search_finds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
