/* Addresses, streams and modes: the parts of isled-openrgb that need no socket and no bus. */
#include <errno.h>

#include "clients/openrgb/address.h"
#include "clients/openrgb/board.h"
#include "lib/util/memory.h"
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

#define MS USEC_PER_MSEC

static struct device *new_device(void)
{
	static struct device device;

	device = (struct device){ .led_count = CANVAS_MAX_LEDS };
	return &device;
}

static void paint(struct device *device, const void *painter, size_t led, usec_t now)
{
	device_paint(device, painter, led, &(struct openrgb_color){ .rgb = { 1, 2, 3 } }, 1, now);
}

/* Ten updates `gap` apart, and then the client leaves after `pause`. */
static bool is_saved(usec_t gap, usec_t pause)
{
	struct device *device = new_device();

	for (usec_t i = 0; i < 10; i++)
		paint(device, &alice, 0, i * gap);
	device_release(device, &alice, 9 * gap + pause);
	assert_int_equal(device->wishes.canvas.picture.painted_count, 0);
	return device->wishes.at_rest.painted_count > 0;
}

TEST(only_a_stream_that_still_flows_gives_way)
{
	assert_false(is_saved(16 * MS, 0));
	assert_false(is_saved(300 * MS, 900 * MS));
	assert_true(is_saved(16 * MS, 1000 * MS)); /* a picker */
	assert_true(is_saved(500 * MS, 0));        /* Home Assistant's slider */
}

TEST(a_picture_rests_two_seconds_after_its_last_update)
{
	struct device *device = new_device();

	assert_true(canvas_rests_at(&device->wishes.canvas) == USEC_NEVER);
	paint(device, &alice, 0, 0);
	paint(device, &alice, 0, 500 * MS);
	assert_int_equal(canvas_rests_at(&device->wishes.canvas), 2500 * MS);
	device_rest(device);
	assert_true(canvas_rests_at(&device->wishes.canvas) == USEC_NEVER);
}

TEST(a_picture_sent_led_by_led_after_a_wipe_stays)
{
	struct device *device = new_device();

	for (size_t i = 0; i < 2 * CANVAS_MAX_LEDS; i++)
		paint(device, &alice, i % CANVAS_MAX_LEDS, 0);
	device_release(device, &alice, 0);
	assert_int_equal(device->wishes.at_rest.painted_count, CANVAS_MAX_LEDS);
}

TEST(a_stream_ends_with_its_own_client)
{
	struct device *device = new_device();

	for (usec_t i = 0; i < 3; i++)
		paint(device, &alice, 0, i);
	device_choose_direct(device, &bob);
	device_release(device, &bob, 3);
	assert_int_equal(device->wishes.canvas.picture.painted_count, 1);
	device_release(device, &alice, 3);
	assert_int_equal(device->wishes.canvas.picture.painted_count, 0);
	assert_false(device->jobs & JOB_SAVE);
}

TEST(a_new_client_does_not_inherit_the_run_of_one_that_left)
{
	struct device *device = new_device();

	for (int i = 0; i < 5; i++) {
		device->jobs = 0;
		paint(device, &alice, 0, 0);
		device_release(device, &alice, 0);
		assert_true(device->jobs & JOB_SAVE);
	}
}

static size_t painted_after_effect(const void *painter, size_t count, usec_t delay)
{
	static const struct openrgb_color colors[CANVAS_MAX_LEDS];
	struct device *device = new_device();

	device_choose_effect(device, &alice, &(struct mode_choice){ .name = "comet" }, 0);
	device_paint(device, painter, 0, colors, count, delay);
	return device->wishes.canvas.picture.painted_count;
}

TEST(only_the_pixels_of_a_profile_are_ignored)
{
	assert_int_equal(painted_after_effect(&alice, CANVAS_MAX_LEDS, 0), 0);
	assert_int_equal(painted_after_effect(&alice, CANVAS_MAX_LEDS, 2000 * MS), CANVAS_MAX_LEDS);
	assert_int_equal(painted_after_effect(&bob, CANVAS_MAX_LEDS, 0), CANVAS_MAX_LEDS);
	assert_int_equal(painted_after_effect(&alice, 1, 0), 1);
}

TEST(effects_that_are_shipped_later_move_no_mode)
{
	static const struct {
		const char *name;
		double rank;
	} effects[] = {
		{ "aurora", 0 }, { "beat", 3 }, { "fire", 2 }, { "wave", 0 }, { "mine", 1 }
	};
	static const char *const order[] = { "Direct", "beat", "wave",   "mine",
		                             "fire",   "Off",  "Static", "aurora" };
	CLEAR_WITH(mode_list_clear) struct mode_list list = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(effects); i++) {
		struct record_item rank = { "rank", "", "", effects[i].rank };

		mode_list_add(&list, &(struct record){ effects[i].name, &rank, 1 });
	}
	mode_list_finish(&list);
	assert_int_equal(list.count, ARRAY_SIZE(order));
	for (size_t i = 0; i < list.count; i++)
		assert_string_equal(list.items[i].mode.name, order[i]);
	assert_int_equal(mode_list_find(&list, "off"), MODE_DIRECT);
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
	assert_int_equal(mode_changes(&mode.settings, &wanted).count, 0);

	wanted.speed = wanted.brightness = UINT32_MAX;

	struct mode_keys keys = mode_changes(&mode.settings, &wanted);

	assert_int_equal(keys.count, 2);
	assert_string_equal(keys.items[0].value, "400%");
	assert_string_equal(keys.items[1].value, "100%");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(addresses_are_numeric_or_localhost),
		cmocka_unit_test(a_picture_sent_led_by_led_after_a_wipe_stays),
		cmocka_unit_test(only_a_stream_that_still_flows_gives_way),
		cmocka_unit_test(a_picture_rests_two_seconds_after_its_last_update),
		cmocka_unit_test(only_the_pixels_of_a_profile_are_ignored),
		cmocka_unit_test(effects_that_are_shipped_later_move_no_mode),
		cmocka_unit_test(a_stream_ends_with_its_own_client),
		cmocka_unit_test(a_new_client_does_not_inherit_the_run_of_one_that_left),
		cmocka_unit_test(only_settings_that_were_touched_become_keys),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
