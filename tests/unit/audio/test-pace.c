#include "lib/audio/pace.h"
#include "tests/unit/unit.h"

#define READS 1000
#define START USEC_PER_SEC

struct tally {
	unsigned wakeups, sleeps;
	usec_t most_late; /* from the arrival of a block to the end of its read */
};

/* Reads from a server that sends a piece at each multiple of `piece`, by a clock `ppm` fast. */
static struct tally record(usec_t piece, int ppm)
{
	struct pace pace = { 0 };
	struct tally tally = { 0 };
	usec_t now = START;

	for (usec_t block = 1; block <= READS; block++) {
		usec_t end = block * BLOCK_SLICES * SLICE_TIME * (1000000 - ppm) / 1000000;
		usec_t arrival = (START + end + piece - 1) / piece * piece;
		bool probes = pace_wants_probe(&pace, BLOCK_SLICES);
		usec_t due = probes ? 0 : pace_next(&pace, BLOCK_SLICES);
		unsigned waits = 0;

		tally.sleeps += due > now;
		for (now = MAX(now, due); now < arrival; waits++)
			now = (now / piece + 1) * piece;
		if (probes)
			pace_probed(&pace, waits, now);
		tally.wakeups += waits;
		tally.most_late = MAX(tally.most_late, now - arrival);
	}
	tally.wakeups += tally.sleeps;
	return tally;
}

TEST(small_pieces_wake_the_reader_about_once_a_block_and_hardly_delay_it)
{
	for (int ppm = -300; ppm <= 300; ppm += 300) {
		for (usec_t piece = 1000; piece <= 5000; piece += 700) {
			struct tally tally = record(piece, ppm);

			assert_in_range(tally.wakeups, READS, 2 * READS);
			assert_in_range(tally.most_late, 0, piece + 6 * USEC_PER_MSEC);
		}
	}
}

TEST(one_odd_probe_neither_ends_nor_starts_the_pacing)
{
	struct pace small = { 0 }, large = { 0 };

	for (int i = 0; i < 10; i++) {
		pace_probed(&small, 6, START);
		pace_probed(&large, 1, START);
	}
	pace_probed(&small, 0, START);
	pace_probed(&large, 4, START);
	assert_true(pace_next(&small, BLOCK_SLICES) > START);
	assert_int_equal(pace_next(&large, BLOCK_SLICES), 0);

	for (int i = 0; i < 4; i++)
		pace_probed(&small, 1, START);
	assert_int_equal(pace_next(&small, BLOCK_SLICES), 0);
}

TEST(large_pieces_need_no_timer)
{
	for (usec_t piece = 10000; piece <= 40000; piece += 5000) {
		struct tally tally = record(piece, 0);

		assert_int_equal(tally.sleeps, 0);
		assert_int_equal(tally.most_late, 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			small_pieces_wake_the_reader_about_once_a_block_and_hardly_delay_it),
		cmocka_unit_test(one_odd_probe_neither_ends_nor_starts_the_pacing),
		cmocka_unit_test(large_pieces_need_no_timer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
