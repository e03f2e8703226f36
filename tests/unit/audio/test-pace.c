#include "lib/audio/pace.h"
#include "tests/unit/unit.h"

#define MS USEC_PER_MSEC
#define BLOCK_TIME (20 * MS)

/* A reader of whole blocks, and a server whose clock runs at `rate`. */
struct reader {
	double rate;
	usec_t now, due;
	unsigned blocks, waits;
	bool had_to_wait;
	usec_t most_late; /* from the arrival of a block to its reading */
};

static void read_blocks(struct reader *reader, unsigned count)
{
	reader->waits = 0;
	reader->most_late = 0;
	while (count-- > 0) {
		usec_t arrival = 7 * MS + (usec_t)(++reader->blocks * BLOCK_TIME / reader->rate);

		reader->due =
			pace_next(reader->due, reader->had_to_wait, BLOCK_SLICES, reader->now);
		reader->now = MAX(reader->now, reader->due);
		reader->had_to_wait = reader->now < arrival;
		reader->waits += reader->had_to_wait;
		reader->now = MAX(reader->now, arrival);
		reader->most_late = MAX(reader->most_late, reader->now - arrival);
	}
}

TEST(the_reader_seldom_waits_and_is_never_far_behind_any_clock)
{
	static const double rates[] = { 0.998, 1, 1.002 };

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		struct reader reader = { .rate = rates[i] };

		read_blocks(&reader, 20);
		read_blocks(&reader, 10000);
		assert_in_range(reader.waits, 1, 1500);
		assert_in_range(reader.most_late, 0, 1 * MS);
	}
}

TEST(after_a_stall_the_reader_catches_up_at_once)
{
	struct reader reader = { .rate = 1 };

	read_blocks(&reader, 50);
	reader.now += 5 * BLOCK_TIME;
	read_blocks(&reader, 5);
	read_blocks(&reader, 50);
	assert_in_range(reader.most_late, 0, 1 * MS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_reader_seldom_waits_and_is_never_far_behind_any_clock),
		cmocka_unit_test(after_a_stall_the_reader_catches_up_at_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
