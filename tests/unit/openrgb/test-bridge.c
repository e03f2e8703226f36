/* Addresses, streams and modes: the parts of isled-openrgb that need no socket and no bus. */
#include <errno.h>

#include "clients/openrgb/address.h"
#include "clients/openrgb/canvas.h"
#include "clients/openrgb/mode.h"
#include "tests/unit/unit.h"

static const char alice, bob;

static void assert_address(const char *text, const char *spelt, bool loopback)
{
	struct address address;
	struct problem problem;

	assert_int_equal(address_parse(text, &address, &problem), 0);
	assert_string_equal(address_format(&address).text, spelt);
	assert_int_equal(address_is_loopback(&address), loopback);
}

TEST(addresses_are_numeric_or_localhost)
{
	static const char *const bad[] = {
		"",
		":6742",
		"6742",
		"127.0.0.1",
		"127.0.0.1:",
		"127.0.0.1:65536",
		"127.0.0.1:-1",
		"127.0.0.1:1x",
		"::1:6742",
		"[:1",
		"[]:1",
		"[::1]",
		"lamp:6742",
	};
	struct address address;
	struct problem problem;

	assert_address("LocalHost:6742", "127.0.0.1:6742", true);
	assert_address("127.9.9.9:65535", "127.9.9.9:65535", true);
	assert_address("[0::1]:1", "[::1]:1", true);
	assert_address("0.0.0.0:6742", "0.0.0.0:6742", false);
	assert_address("[::]:0", "[::]:0", false);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(address_parse(bad[i], &address, &problem), -EINVAL);
}

static void paint(struct canvas *canvas, const void *painter, size_t led, usec_t milliseconds)
{
	canvas_paint(canvas, painter, led, &(struct openrgb_color){ .rgb = { 1, 2, 3 } }, 1,
	             milliseconds * USEC_PER_MSEC);
}

TEST(a_picture_sent_led_by_led_after_a_wipe_stays)
{
	struct canvas canvas = { 0 };

	for (size_t i = 0; i < 2 * CANVAS_MAX_LEDS; i++)
		paint(&canvas, &alice, i % CANVAS_MAX_LEDS, 0);
	assert_false(canvas_release(&canvas, &alice));
	assert_int_equal(canvas_count_painted(&canvas), CANVAS_MAX_LEDS);
}

TEST(updates_far_apart_are_no_stream)
{
	struct canvas canvas = { 0 };

	for (usec_t i = 0; i < 10; i++)
		paint(&canvas, &alice, 0, 2000 * i);
	assert_false(canvas_release(&canvas, &alice));
}

TEST(a_stream_ends_with_its_own_client)
{
	struct canvas canvas = { 0 };

	paint(&canvas, &bob, 1, 0);
	for (usec_t i = 0; i < 3; i++)
		paint(&canvas, &alice, 0, 1999 * i);
	canvas_go_direct(&canvas, &bob);
	assert_false(canvas_release(&canvas, &bob));
	assert_true(canvas_release(&canvas, &alice));
	assert_int_equal(canvas_count_painted(&canvas), 0);
	assert_false(canvas.direct);
}

TEST(a_new_client_does_not_inherit_the_run_of_one_that_left)
{
	struct canvas canvas = { 0 };

	for (int i = 0; i < 5; i++) {
		paint(&canvas, &alice, 0, 0);
		assert_false(canvas_release(&canvas, &alice));
	}
}

TEST(only_settings_that_were_touched_become_keys)
{
	struct record_item items[] = {
		{ "keys", "speed", "", 0 },       { "keys", "brightness", "", 0 },
		{ "keys", "color", "", 0 },       { "values", "speed", "0.5", 0 },
		{ "values", "color", "teal", 0 },
	};
	struct openrgb_mode mode = { "calm", mode_offer(&(struct record){ "calm", items,
		                                                          ARRAY_SIZE(items) }) };
	struct openrgb_settings wanted = mode.settings;

	assert_int_equal(mode.settings.speed, 50);
	assert_memory_equal(mode.settings.color.rgb, "\0\x80\x80", 3);

	wanted.flags = UINT32_MAX;
	wanted.direction = OPENRGB_LEFT;
	assert_int_equal(mode_choose(&mode, &wanted).key_count, 0);

	wanted.speed = wanted.brightness = UINT32_MAX;

	struct mode_choice choice = mode_choose(&mode, &wanted);

	assert_int_equal(choice.key_count, 2);
	assert_string_equal(choice.keys[0].value, "400%");
	assert_string_equal(choice.keys[1].value, "100%");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(addresses_are_numeric_or_localhost),
		cmocka_unit_test(a_picture_sent_led_by_led_after_a_wipe_stays),
		cmocka_unit_test(updates_far_apart_are_no_stream),
		cmocka_unit_test(a_stream_ends_with_its_own_client),
		cmocka_unit_test(a_new_client_does_not_inherit_the_run_of_one_that_left),
		cmocka_unit_test(only_settings_that_were_touched_become_keys),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
