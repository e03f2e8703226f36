// SPDX-License-Identifier: GPL-2.0
/*
 * LEDs for the test guest: one that is on or off, one that dims, and one of three colours.
 *
 * Each has a file `light`, which gives what the LED class last asked of its driver, and a file
 * `flashes`, which counts how often it went from dark to lit.
 */
#include <linux/led-class-multicolor.h>
#include <linux/module.h>

struct test_led {
	struct led_classdev_mc mc;
	unsigned int light[3];
	unsigned int flashes;
};

static struct test_led *test_led_of(struct led_classdev *cdev)
{
	return container_of(lcdev_to_mccdev(cdev), struct test_led, mc);
}

static void set_brightness(struct led_classdev *cdev, enum led_brightness brightness)
{
	struct test_led *led = test_led_of(cdev);
	bool was_lit = led->light[0] || led->light[1] || led->light[2];
	unsigned int i;

	if (led->mc.num_colors)
		led_mc_calc_color_components(&led->mc, brightness);
	else
		led->light[0] = brightness;
	for (i = 0; i < led->mc.num_colors; i++)
		led->light[i] = led->mc.subled_info[i].brightness;
	led->flashes += !was_lit && (led->light[0] || led->light[1] || led->light[2]);
}

static ssize_t light_show(struct device *device, struct device_attribute *attribute, char *text)
{
	const unsigned int *light = test_led_of(dev_get_drvdata(device))->light;

	return sysfs_emit(text, "%u %u %u\n", light[0], light[1], light[2]);
}

static ssize_t flashes_show(struct device *device, struct device_attribute *attribute, char *text)
{
	return sysfs_emit(text, "%u\n", test_led_of(dev_get_drvdata(device))->flashes);
}

static DEVICE_ATTR_RO(light);
static DEVICE_ATTR_RO(flashes);
static const struct attribute *files[] = { &dev_attr_light.attr, &dev_attr_flashes.attr, NULL };

static struct mc_subled colors[] = {
	{ .color_index = LED_COLOR_ID_BLUE, .intensity = 30 },
	{ .color_index = LED_COLOR_ID_RED, .intensity = 10 },
	{ .color_index = LED_COLOR_ID_GREEN, .intensity = 20 },
};

static struct test_led leds[] = {
	{ .mc = { .led_cdev = { .name = "input9::capslock", .max_brightness = 1 } } },
	{ .mc = { .led_cdev = { .name = "white:wan", .max_brightness = 100 } } },
	{ .mc = { .led_cdev = { .name = "rgb:status", .max_brightness = 255 },
	          .subled_info = colors,
	          .num_colors = ARRAY_SIZE(colors) } },
};

static void remove_leds(size_t count)
{
	while (count-- > 0)
		led_classdev_unregister(&leds[count].mc.led_cdev);
}

static int __init leds_init(void)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(leds); i++) {
		struct led_classdev *cdev = &leds[i].mc.led_cdev;
		int r;

		cdev->brightness_set = set_brightness;
		r = leds[i].mc.num_colors ? led_classdev_multicolor_register(NULL, &leds[i].mc)
		                          : led_classdev_register(NULL, cdev);
		if (r < 0) {
			remove_leds(i);
			return r;
		}
		r = sysfs_create_files(&cdev->dev->kobj, files);
		if (r < 0) {
			remove_leds(i + 1);
			return r;
		}
	}
	return 0;
}

static void __exit leds_exit(void)
{
	remove_leds(ARRAY_SIZE(leds));
}

module_init(leds_init);
module_exit(leds_exit);
MODULE_DESCRIPTION("LEDs for isled's tests");
MODULE_LICENSE("GPL");
