/* The calls that read the light. */
#include "daemon/service/objects.h"
#include "lib/util/clock.h"

enum view {
	VIEW_BASES,
	VIEW_PICTURE,
	VIEW_LIGHT,
};

/* One chip's status and simulated currents, for consecutive LEDs of that chip. */
struct chip_cache {
	size_t chip;
	bool online;
	const double *microamps; /* NULL for a real chip */
};

static struct color light_of(struct runtime *runtime, size_t led, struct color pixel,
                             struct chip_cache *cache)
{
	if (cache->chip != runtime->board->leds[led].chip) {
		struct output_status status;

		cache->chip = runtime->board->leds[led].chip;
		output_get_status(runtime->output, cache->chip, &status);
		cache->online = status.online;
		cache->microamps = output_get_simulated_light(runtime->output, cache->chip);
	}
	if (!cache->online)
		return COLOR_BLACK;
	return engine_light(runtime->engine, led, pixel, cache->microamps);
}

static int reply_with_pixels(sd_bus_message *call, struct object *object, enum view view,
                             sd_bus_error *error)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *reply = NULL;
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	struct runtime *runtime = runtime_of(object);
	struct chip_cache cache = { .chip = NO_CHIP };
	struct problem problem = { "" };
	const char *target;
	void *rgb;
	int r = sd_bus_message_read(call, "s", &target);

	if (r >= 0)
		r = target_resolve(runtime->board, object->chip, target, &leds, &problem);
	if (r >= 0)
		r = sd_bus_message_new_method_return(call, &reply);
	if (r >= 0)
		r = sd_bus_message_append_array_space(reply, 'y', 3 * leds.count, &rgb);
	if (r < 0)
		return error_from_problem(error, r, &problem);

	CLEANUP(free)
	struct color *picture = view == VIEW_BASES
	                                ? engine_base_picture(runtime->engine, clock_now())
	                                : engine_picture(runtime->engine, clock_now());

	for (size_t i = 0; i < leds.count; i++) {
		size_t led = leds.items[i];
		struct color color =
			view == VIEW_LIGHT
				? light_of(runtime, led, picture[led], &cache)
				: led_colors_show(&runtime->board->leds[led].colors, picture[led]);

		color_to_bytes(color, (uint8_t *)rgb + 3 * i);
	}
	return sd_bus_send(NULL, reply, NULL);
}

HANDLER(handle_get_base_pixels)
{
	return reply_with_pixels(call, userdata, VIEW_BASES, error);
}

HANDLER(handle_get_pixels)
{
	return reply_with_pixels(call, userdata, VIEW_PICTURE, error);
}

HANDLER(handle_get_light)
{
	return reply_with_pixels(call, userdata, VIEW_LIGHT, error);
}
