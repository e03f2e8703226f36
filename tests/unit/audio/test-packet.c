/* The bytes here are those that docs/audio.md promises. */
#include <errno.h>
#include <math.h>

#include "protocol/feed/packet.h"
#include "tests/unit/unit.h"

static struct feed_packet check_bytes(struct feed_packet packet, const uint8_t *expected,
                                      size_t size)
{
	uint8_t bytes[FEED_PACKET_MAX];

	assert_int_equal(feed_packet_encode(&packet, bytes), size);
	assert_memory_equal(bytes, expected, size);
	memset(&packet, 0xff, sizeof(packet));
	assert_int_equal(feed_packet_decode(expected, size, &packet), 0);
	return packet;
}

TEST(a_request_has_its_layout)
{
	struct feed_packet packet = { FEED_REQUEST, .request = { true, 12.5, -60 } };

	packet = check_bytes(packet, (uint8_t[]){ 1, 1, 1, 0xe2, 0x04, 0x90, 0xe8 }, 7);
	assert_true(packet.request.wanted && packet.request.gain == 12.5);
	packet.request = (struct feed_request){ false, NAN, -120 };
	packet = check_bytes(packet, (uint8_t[]){ 1, 1, 2, 0, 0, 0x20, 0xd1 }, 7);
	assert_true(!packet.request.wanted && isnan(packet.request.gain));
	assert_true(packet.request.noise_gate == -120);
}

TEST(levels_have_their_layout_and_stay_in_range)
{
	/* clang-format off */
	static const uint8_t expected[163] = {
		2, 2, 1, 4, 3, 2, 1, 0xff, 0xff, [13] = 0xff, 0xff, [23] = 0x00, 0x40,
		[151] = 0x33, 0x33, 0xff, 0xff, 8, 7, 6, 5, 0x12, 0x2f, 0x00, 0xc0,
	};
	/* clang-format on */
	struct levels levels = { .level = 1,
		                 .left = NAN,
		                 .right = -3,
		                 .peak_left = INFINITY,
		                 .beat = 0.25F,
		                 .bands[63] = 0.2F,
		                 .kick = 1,
		                 .beats = 0x01020304,
		                 .kicks = 0x05060708,
		                 .tempo = 120.5F,
		                 .beat_phase = 0.75F,
		                 .sound = true };

	levels = check_bytes((struct feed_packet){ FEED_LEVELS, .levels = levels }, expected, 163)
	                 .levels;
	assert_true(levels.sound && levels.level == 1 && levels.left == 0 && levels.peak_left == 1);
	assert_float_equal(levels.bands[63], 0.2, 1e-6);
	assert_int_equal(levels.beats, 0x01020304);
	assert_int_equal(levels.kicks, 0x05060708);
	assert_true(levels.kick == 1 && levels.tempo == 120.5F && levels.beat_phase == 0.75F);
}

TEST(the_beats_of_version_1_are_kicks_with_no_tempo)
{
	static const uint8_t bytes[153] = { 1, 2, 1, 9, [23] = 0xff, 0xff, [151] = 0xff, 0xff };
	struct feed_packet packet;

	memset(&packet, 0xff, sizeof(packet));
	assert_int_equal(feed_packet_decode(bytes, sizeof(bytes), &packet), 0);
	assert_true(packet.levels.beat == 1 && packet.levels.kick == 1);
	assert_true(packet.levels.beats == 9 && packet.levels.kicks == 9);
	assert_true(packet.levels.tempo == 0 && packet.levels.beat_phase == 0);
	assert_true(packet.levels.bands[63] == 1);
}

TEST(a_status_has_its_layout)
{
	struct feed_packet packet = { FEED_STATUS, .status = { AUDIO_UNAVAILABLE, "no" } };

	packet = check_bytes(packet, (uint8_t[]){ 1, 3, 2, 'n', 'o' }, 5);
	assert_int_equal(packet.status.state, AUDIO_UNAVAILABLE);
	assert_string_equal(packet.status.detail, "no");
}

TEST(malformed_packets_are_refused)
{
	static const struct {
		uint8_t bytes[200];
		size_t size;
	} cases[] = {
		{ { 0 }, 0 },
		{ { 1 }, 1 },
		{ { 1, 0 }, 2 },
		{ { 1, 4, 0 }, 3 },
		{ { 1, 1 }, 6 },
		{ { 1, 1, 4 }, 7 },             /* an unknown flag */
		{ { 1, 1, 0, 0x71, 0x17 }, 7 }, /* a gain of 60.01 dB */
		{ { 1, 1, 0, 0, 0, 1, 0 }, 7 }, /* a gate above full scale */
		{ { 1, 2 }, 152 },
		{ { 1, 2 }, 154 },
		{ { 1, 2, 2 }, 153 },
		{ { 1, 2 }, 163 },
		{ { 2, 2 }, 153 },
		{ { 2, 2, [159] = 0xb7, 0x0b }, 163 }, /* a tempo of 29.99 */
		{ { 2, 2, [159] = 0x31, 0x75 }, 163 }, /* and of 300.01 */
		{ { 1, 3 }, 2 },
		{ { 1, 3, 3 }, 3 },
		{ { 1, 3, 0, 'a', 0, 'b' }, 6 },
	};
	struct feed_packet packet;
	uint8_t text[387];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_int_equal(feed_packet_decode(cases[i].bytes, cases[i].size, &packet),
		                 -EBADMSG);
	assert_int_equal(feed_packet_decode((uint8_t[153]){ 3, 2 }, 153, &packet),
	                 -EPROTONOSUPPORT);

	memset(text, 1, sizeof(text));
	text[1] = 3;
	assert_int_equal(feed_packet_decode(text, 386, &packet), 0);
	assert_int_equal(feed_packet_decode(text, 387, &packet), -EBADMSG);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_request_has_its_layout),
		cmocka_unit_test(levels_have_their_layout_and_stay_in_range),
		cmocka_unit_test(the_beats_of_version_1_are_kicks_with_no_tempo),
		cmocka_unit_test(a_status_has_its_layout),
		cmocka_unit_test(malformed_packets_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
