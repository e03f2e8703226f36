/* The bytes here are written out from the layouts in OpenRGB's SDK. */
#include <errno.h>

#include "protocol/openrgb/packet.h"
#include "tests/unit/unit.h"

#define U16(value) ((value)&0xff), ((value) >> 8 & 0xff)
#define U32(value) U16(value), U16((value) >> 16)
#define HEADER(device, id, length) 'O', 'R', 'G', 'B', U32(device), U32(id), U32(length)
#define LETTER(letter) U16(2), (letter), 0
#define BYTES(...) (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ })

static int decode(const uint8_t *bytes, size_t size)
{
	struct openrgb_request request;

	return openrgb_request_decode(bytes, size, 3, &request);
}

TEST(a_packet_is_read_once_it_is_whole)
{
	static const uint8_t two[] = {
		HEADER(7, 1050, 14), U32(14), U16(2), 1, 2, 3, 0, 4, 5, 6, 0, HEADER(0, 0, 0),
	};
	struct openrgb_request request;

	for (size_t size = 0; size < 30; size++)
		assert_int_equal(decode(two, size), 0);
	assert_int_equal(openrgb_request_decode(two, sizeof(two), 3, &request), 30);
	assert_int_equal(request.device, 7);
	assert_int_equal(request.color_count, 2);
	assert_memory_equal(request.colors[1].rgb, "\4\5\6", 3);
	assert_int_equal(decode(two + 30, 16), 16);
}

TEST(other_protocols_and_long_packets_are_refused_at_once)
{
	assert_int_equal(decode(BYTES('G')), -EPROTO);
	assert_int_equal(decode(BYTES('O', 'R', 'G', 'b')), -EPROTO);
	assert_int_equal(decode(BYTES(HEADER(0, 50, 4080))), 0);
	assert_int_equal(decode(BYTES(HEADER(0, 50, 4081))), -EMSGSIZE);
	assert_int_equal(decode(BYTES(HEADER(0, 50, 0xffffffff))), -EMSGSIZE);
}

TEST(counts_must_match_the_payload)
{
	assert_int_equal(decode(BYTES(HEADER(0, 1050, 10), U32(10), U16(2), 1, 2, 3, 0)), -EBADMSG);
	assert_int_equal(decode(BYTES(HEADER(0, 1050, 10), U32(10), U16(0), 1, 2, 3, 0)), -EBADMSG);
	assert_int_equal(decode(BYTES(HEADER(0, 1051, 10), U32(10), U32(0), U16(0xffff))),
	                 -EBADMSG);
	assert_int_equal(decode(BYTES(HEADER(0, 1052, 4), U32(0), 1, 2, 3, 0)), -EBADMSG);
	assert_int_equal(decode(BYTES(HEADER(0, 1101, 10), U32(10), U32(1), U16(900))), -EBADMSG);
	assert_int_equal(decode(BYTES(HEADER(0, 40, 2), U16(3))), -EBADMSG);
	assert_int_equal(decode(BYTES(HEADER(0, 1050, 10), U32(999), U16(1), 1, 2, 3, 0)), 26);
	assert_int_equal(decode(BYTES(HEADER(0, 9999, 2), 1, 2)), 18);
}

TEST(a_mode_has_brightness_from_version_3)
{
	static const uint8_t new[] = {
		HEADER(0, 1101, 66),
		U32(66),
		U32(5),
		LETTER('m'),
		U32(11),
		U32(12),
		U32(13),
		U32(14),
		U32(15),
		U32(16),
		U32(17),
		U32(18),
		U32(200),
		U32(40),
		U32(1),
		U32(2),
		U16(1),
		9,
		8,
		7,
		0,
	};
	static const uint8_t old[] = {
		HEADER(0, 1101, 50),
		U32(50),
		U32(5),
		LETTER('m'),
		U32(11),
		U32(12),
		U32(13),
		U32(14),
		U32(17),
		U32(18),
		U32(200),
		U32(1),
		U32(2),
		U16(0),
	};
	struct openrgb_request request;

	assert_int_equal(openrgb_request_decode(new, sizeof(new), 3, &request), sizeof(new));
	assert_int_equal(request.number, 5);
	assert_int_equal(request.settings.speed, 200);
	assert_int_equal(request.settings.brightness, 40);
	assert_memory_equal(request.settings.color.rgb, "\x09\x08\x07", 3);

	assert_int_equal(openrgb_request_decode(old, sizeof(old), 2, &request), sizeof(old));
	assert_int_equal(request.settings.speed, 200);
	assert_int_equal(request.settings.direction, OPENRGB_RIGHT);
	assert_false(request.settings.flags & (OPENRGB_HAS_BRIGHTNESS | OPENRGB_HAS_MODE_COLOR));
	assert_int_equal(decode(old, sizeof(old)), -EBADMSG);
}

static void assert_reply(const struct openrgb_reply *reply, const uint8_t *expected, size_t size)
{
	for (size_t capacity = 0; capacity <= size; capacity++) {
		uint8_t bytes[256];

		memset(bytes, 0xaa, sizeof(bytes));
		assert_int_equal(openrgb_reply_encode(reply, bytes, capacity), size);
		assert_memory_equal(bytes, expected, capacity);
		assert_int_equal(bytes[capacity], 0xaa);
	}
}

TEST(short_replies_echo_the_device_and_the_id)
{
	assert_reply(&(struct openrgb_reply){ 9, OPENRGB_DEVICE_COUNT, .number = 300 },
	             BYTES(HEADER(9, 0, 4), U32(300)));
	assert_reply(&(struct openrgb_reply){ .id = OPENRGB_PROFILES },
	             BYTES(HEADER(0, 150, 6), U32(6), U16(0)));
	assert_reply(&(struct openrgb_reply){ .id = OPENRGB_LIST_CHANGED },
	             BYTES(HEADER(0, 100, 0)));
}

TEST(a_device_is_described_in_full)
{
	const struct openrgb_device device = {
		.name = "n",
		.vendor = "v",
		.description = "d",
		.version = "1",
		.location = "l",
		.modes = &(struct openrgb_mode){ "m", { 0x53, 150, 60, 1, { { 1, 2, 3 }, 0xff } } },
		.mode_count = 1,
		.zones = &(struct openrgb_zone){ (char[]){ "n" }, .led_count = 1 },
		.zone_count = 1,
		.led_names = (char *[]){ (char[]){ "x" } },
		.colors = &(struct openrgb_color){ .rgb = { 4, 5, 6 } },
		.led_count = 1,
	};

	/* clang-format off */
	assert_reply(&(struct openrgb_reply){ 2, OPENRGB_DEVICE, 3, &device, NULL }, BYTES(
		HEADER(2, 1, 135), U32(135), U32(4),
		LETTER('n'), LETTER('v'), LETTER('d'), LETTER('1'), U16(1), 0, LETTER('l'),
		U16(1), U32(0),
		LETTER('m'), U32(0), U32(0x53), U32(10), U32(400), U32(0), U32(100), U32(1), U32(1),
		U32(150), U32(60), U32(1), U32(2), U16(1), 1, 2, 3, 0,
		U16(1), LETTER('n'), U32(1), U32(1), U32(1), U32(1), U16(0),
		U16(1), LETTER('x'), U32(0),
		U16(1), 4, 5, 6, 0));
	/* clang-format on */
}

TEST(a_matrix_has_segments_from_version_4)
{
	struct openrgb_segment segment = { (char[]){ "s" }, 1, 2 };
	const struct openrgb_zone zone = {
		(char[]){ "z" }, 3, 2, 2, (uint32_t[]){ 0, 1, OPENRGB_NO_LED, 2 }, &segment, 1,
	};
	const struct openrgb_device device = {
		"n", "v", "d", "1", "l", .zones = &zone, .zone_count = 1, .with_segments = true
	};

	/* clang-format off */
	assert_reply(&(struct openrgb_reply){ 0, OPENRGB_DEVICE, 4, &device, NULL }, BYTES(
		HEADER(0, 1, 107), U32(107), U32(4),
		LETTER('n'), LETTER('v'), LETTER('d'), LETTER('1'), U16(1), 0, LETTER('l'),
		U16(0), U32(0),
		U16(1), LETTER('z'), U32(2), U32(3), U32(3), U32(3),
		U16(24), U32(2), U32(2), U32(0), U32(1), U32(0xffffffff), U32(2),
		U16(1), LETTER('s'), U32(1), U32(1), U32(2),
		U16(0), U16(0)));
	/* clang-format on */
}

TEST(profiles_go_by_name)
{
	static const uint8_t marked[] = { HEADER(0, 151, 3), 'a', 'b', 0 };
	static const uint8_t bare[] = { HEADER(0, 152, 2), 'a', 'b', 'O' };
	struct openrgb_request request;

	assert_int_equal(openrgb_request_decode(marked, sizeof(marked), 2, &request), 19);
	assert_int_equal(request.name_length, 2);
	assert_int_equal(openrgb_request_decode(bare, sizeof(bare), 2, &request), 18);
	assert_int_equal(request.name_length, 2);
	assert_memory_equal(request.name, "ab", 2);
	assert_reply(&(struct openrgb_reply){ 0, OPENRGB_PROFILES, 1,
	                                      .profiles = (char *[]){ (char[]){ "p" } } },
	             BYTES(HEADER(0, 150, 10), U32(10), U16(1), LETTER('p')));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_packet_is_read_once_it_is_whole),
		cmocka_unit_test(other_protocols_and_long_packets_are_refused_at_once),
		cmocka_unit_test(counts_must_match_the_payload),
		cmocka_unit_test(a_mode_has_brightness_from_version_3),
		cmocka_unit_test(short_replies_echo_the_device_and_the_id),
		cmocka_unit_test(a_device_is_described_in_full),
		cmocka_unit_test(a_matrix_has_segments_from_version_4),
		cmocka_unit_test(profiles_go_by_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
