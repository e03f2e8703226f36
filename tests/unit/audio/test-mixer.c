#include "daemon/audio/mixer.h"
#include "tests/unit/unit.h"

#define MS USEC_PER_MSEC

static const char one, other;
static struct mixer mixer;
static struct levels shown;

static int reset(void **state)
{
	(void)state;
	memset(&mixer, 0, sizeof(mixer));
	return 0;
}

/* Returns whether anything is shown because of it. */
static bool offer(const void *source, float level, uint32_t beats, usec_t now)
{
	mixer_offer(&mixer, source,
	            &(struct levels){ .level = level, .beats = beats, .sound = level > 0 }, now);
	return mixer_take(&mixer, now, &shown);
}

/* Returns when the last levels came. */
static usec_t run_out(void)
{
	usec_t now = 0;

	while (mixer_next(&mixer) != USEC_NEVER) {
		now = mixer_next(&mixer);
		(void)mixer_take(&mixer, now, &shown);
	}
	assert_true(levels_at_rest(&shown));
	return now;
}

TEST(the_loudest_source_leads)
{
	assert_false(offer(&one, 0, 0, 0));
	assert_true(offer(&one, 0.5F, 0, 0));
	assert_false(offer(&other, 0.4F, 0, 10 * MS));
	assert_true(offer(&one, 0.3F, 0, 20 * MS));
	assert_true(offer(&other, 0.4F, 0, 30 * MS));
	assert_false(offer(&one, 0, 0, 40 * MS));
	assert_true(shown.level == 0.4F);
	assert_true(offer(&other, 0, 0, 50 * MS));
	assert_true(mixer_next(&mixer) == USEC_NEVER);
}

TEST(beats_grow_by_one_whatever_a_source_counts)
{
	offer(&one, 0.5F, 700, 0);
	assert_int_equal(shown.beats, 0);
	offer(&one, 0.5F, 701, 20 * MS);
	offer(&one, 0.5F, 701, 40 * MS);
	assert_int_equal(shown.beats, 1);
	offer(&other, 0.9F, 3, 50 * MS);
	assert_int_equal(shown.beats, 1);
	offer(&other, 0.9F, UINT32_MAX, 70 * MS);
	assert_int_equal(shown.beats, 2);
}

TEST(a_source_that_falls_quiet_is_faded_out_within_a_second)
{
	offer(&one, 1, 0, 0);
	assert_false(mixer_take(&mixer, 200 * MS, &shown));
	assert_true(mixer_take(&mixer, 300 * MS, &shown));
	assert_true(shown.level > 0.3F && shown.level < 1 && !shown.sound);
	assert_in_range(run_out(), 400 * MS, 900 * MS);
}

TEST(a_leader_that_has_gone_does_not_hide_a_quieter_source)
{
	offer(&one, 1, 0, 0);
	mixer_withdraw(&mixer, &other, 5 * MS);
	assert_false(offer(&other, 0.1F, 0, 10 * MS));
	mixer_withdraw(&mixer, &one, 15 * MS);
	assert_true(mixer_next(&mixer) == 15 * MS);
	assert_true(offer(&other, 0.1F, 0, 30 * MS));
	assert_true(shown.level == 0.1F);
}

TEST(the_delay_holds_every_block_back)
{
	mixer.delay = 2000 * MS;
	for (unsigned block = 0; block < 600; block++) {
		assert_int_equal(offer(&one, (float)(block + 1) / 600, 0, block * 20 * MS),
		                 block >= 100);
		assert_true(block < 100 || shown.level == (float)(block - 99) / 600);
	}
	assert_in_range(run_out(), 14000 * MS, 15000 * MS);
}

TEST(a_full_queue_still_ends_at_rest)
{
	mixer.delay = 2000 * MS;
	for (usec_t now = 0; now < 1000 * MS; now += MS)
		offer(&one, 1, 0, now);
	assert_in_range(run_out(), 3000 * MS, 4000 * MS);
}

TEST(silencing_drops_what_is_held_back)
{
	mixer_silence(&mixer, 0);
	assert_true(mixer_next(&mixer) == USEC_NEVER);
	mixer.delay = 500 * MS;
	offer(&one, 1, 0, 1000 * MS);
	mixer_silence(&mixer, 1100 * MS);
	assert_int_equal(run_out(), 1100 * MS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(the_loudest_source_leads, reset),
		cmocka_unit_test_setup(beats_grow_by_one_whatever_a_source_counts, reset),
		cmocka_unit_test_setup(a_source_that_falls_quiet_is_faded_out_within_a_second,
		                       reset),
		cmocka_unit_test_setup(a_leader_that_has_gone_does_not_hide_a_quieter_source,
		                       reset),
		cmocka_unit_test_setup(the_delay_holds_every_block_back, reset),
		cmocka_unit_test_setup(a_full_queue_still_ends_at_rest, reset),
		cmocka_unit_test_setup(silencing_drops_what_is_held_back, reset),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
