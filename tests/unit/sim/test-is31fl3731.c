#include "tests/unit/sim/bench.h"

#define FUNCTIONS 0x0B
#define HALF 1617.5 /* 64.7 mA / 20 × 128/256, in microamps */

static void clear_frame(uint8_t frame)
{
	const uint8_t zeros[1 + 0xB4] = { 0 };

	SEND(0xFD, frame);
	assert_int_equal(sim_write(chip, now, zeros, sizeof(zeros)), 0);
}

/* Running, on the function page. Frame n has only channel n + 1 lit, at half. */
static void fit(void)
{
	FIT(.model = "is31fl3731", .address = 0x74, .resistor = 20e3);
	for (uint8_t frame = 0; frame < 8; frame++) {
		clear_frame(frame);
		SEND(0x00, (uint8_t)(1 << frame));
		SEND(0x24 + frame, 0x80);
	}
	SEND(0xFD, FUNCTIONS);
	SEND(0x0A, 0x01);
}

TEST(a_dot_needs_its_enable_and_acts_at_once)
{
	fit();
	assert_current(1, HALF);
	assert_float_equal(bench_light().peak[0], 34000, 50);
	SEND(0xFD, 0);
	SEND(0xB3, 0x40);
	assert_current(144, 0);
	SEND(0x11, 0x80);
	assert_current(144, HALF / 2);
	SEND(0xB4, 0x00);
	assert_violation("not a register");
	SEND(0xFD, 8);
	assert_violation("reserved page");
}

TEST(frame_memory_starts_random_and_must_not_be_shown)
{
	FIT(.model = "is31fl3731", .address = 0x74, .resistor = 20e3);
	clear_frame(1);
	SEND(0xFD, FUNCTIONS);
	SEND(0x0A, 0x01);
	assert_violation("never written");
	assert_int_equal(bench_lit(), -1);
	SEND(0x01, 1);
	assert_int_equal(bench_lit(), 0);
	SEND(0x00, 0x09);
	assert_violation("never written");
}

TEST(timed_frames_loop_from_the_first_and_wrap)
{
	static const int channels[] = { 7, 8, 1, 7 };

	fit();
	SEND(0x02, 0x03, 10); /* three frames of 110 ms, without end */
	SEND(0x00, 0x0E);
	for (size_t i = 0; i < ARRAY_SIZE(channels); i++) {
		assert_int_equal(bench_lit(), channels[i]);
		bench_wait_ms(109);
		assert_int_equal(bench_lit(), channels[i]);
		bench_wait_ms(1);
	}
	assert_float_equal(bench_light().crest[0], HALF, 1);
	assert_float_equal(bench_light().crest[1], 0, 0);
}

TEST(zero_means_eight_frames_of_704_ms)
{
	fit();
	SEND(0x00, 0x08);
	bench_wait_ms(8 * 704 - 1);
	assert_int_equal(bench_lit(), 8);
	bench_wait_ms(1);
	assert_int_equal(bench_lit(), 1);
}

TEST(a_finite_run_halts_on_the_frame_after_its_last)
{
	fit();
	SEND(0x02, 0x23, 1);
	SEND(0x00, 0x08);
	assert_float_equal(bench_light().crest[3], HALF, 1);
	bench_wait_ms(65);
	assert_int_equal(bench_read(0x07), 0x02);
	bench_wait_ms(1000);
	assert_int_equal(bench_lit(), 4);
	assert_int_equal(bench_read(0x07), 0x13);
	assert_int_equal(bench_read(0x07), 0x03);
}

TEST(only_marked_dots_blink)
{
	fit();
	SEND(0x05, 0x0A); /* 540 ms */
	bench_wait_ms(270);
	assert_int_equal(bench_lit(), 1);
	SEND(0xFD, 0);
	SEND(0x12, 0x01);
	assert_int_equal(bench_lit(), 0);
	bench_wait_ms(270);
	assert_int_equal(bench_lit(), 1);
}

TEST(all_frames_can_share_the_first_one_s_pwm)
{
	fit();
	SEND(0x01, 1);
	assert_current(2, HALF);
	SEND(0x05, 0x20);
	assert_int_equal(bench_lit(), 0);
}

TEST(a_breath_lengthens_each_turn)
{
	fit();
	SEND(0x03, 10);
	SEND(0x08, 0x21, 0x11); /* in for 52 ms, out for 104 ms, dark for 7 ms */
	SEND(0x00, 0x08);
	bench_wait_ms(52 + 110);
	assert_current(1, HALF);
	bench_wait_ms(104);
	assert_int_equal(bench_lit(), 0);
	bench_wait_ms(7 + 52);
	assert_current(2, HALF);
}

TEST(frames_are_read_only_in_shutdown)
{
	fit();
	SEND(0xFD, 0);
	bench_read(0x24);
	assert_violation("software shutdown");
	SEND(0xFD, FUNCTIONS);
	assert_int_equal(bench_read(0x0A), 0x01);
	SEND(0x0A, 0x00);
	SEND(0xFD, 0);
	assert_int_equal(bench_read(0x24), 0x80);
}

TEST(with_sdb_low_it_is_deaf_and_may_forget)
{
	fit();
	sim_set_sdb(chip, now, false);
	SEND(0x0A, 0x00);
	assert_violation("SDB");
	sim_set_sdb(chip, now, true);
	assert_int_equal(bench_lit(), 1);

	SEND(0x0A, 0x00);
	sim_set_sdb(chip, now, false);
	sim_set_sdb(chip, now, true);
	SEND(0xFD, FUNCTIONS);
	SEND(0x0A, 0x01);
	assert_violation("never written");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(a_dot_needs_its_enable_and_acts_at_once),
		BENCH_TEST(frame_memory_starts_random_and_must_not_be_shown),
		BENCH_TEST(timed_frames_loop_from_the_first_and_wrap),
		BENCH_TEST(zero_means_eight_frames_of_704_ms),
		BENCH_TEST(a_finite_run_halts_on_the_frame_after_its_last),
		BENCH_TEST(only_marked_dots_blink),
		BENCH_TEST(all_frames_can_share_the_first_one_s_pwm),
		BENCH_TEST(a_breath_lengthens_each_turn),
		BENCH_TEST(frames_are_read_only_in_shutdown),
		BENCH_TEST(with_sdb_low_it_is_deaf_and_may_forget),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
