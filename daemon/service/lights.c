/* The calls that change and read the light. */
#include <errno.h>
#include <string.h>

#include "daemon/service/access.h"
#include "daemon/service/objects.h"
#include "daemon/util/clock.h"

#define MAX_KEYS 320
#define MAX_KEY_BYTES 64

/* The keys of a call, tidied as a file's would be. */
struct call_keys {
	struct props props;
	char **strings;
	size_t string_count;
};

static void call_keys_clear(struct call_keys *keys)
{
	for (size_t i = 0; i < keys->string_count; i++)
		free(keys->strings[i]);
	free(keys->strings);
	props_clear(&keys->props);
}

static char *keep_trimmed(struct call_keys *keys, const char *text)
{
	return text_trim(*APPEND(keys->strings, keys->string_count) = xstrdup(text));
}

static int add_key(struct call_keys *keys, const char *name, const char *value,
                   struct problem *problem)
{
	if (keys->props.count == MAX_KEYS)
		return problem_set(problem, -E2BIG, "there are more than the limit of %d keys",
		                   MAX_KEYS);
	if (strlen(name) > MAX_KEY_BYTES)
		return problem_set(problem, -E2BIG,
		                   "the key '%.64s…' is longer than the limit of %d bytes", name,
		                   MAX_KEY_BYTES);
	if (strlen(value) > READER_MAX_LINE)
		return problem_set(problem, -E2BIG,
		                   "the value of '%s' is longer than the limit of %d KiB", name,
		                   READER_MAX_LINE >> 10);

	char *key = keep_trimmed(keys, name);

	reader_normalize_key(key);
	if (props_find(&keys->props, key))
		return problem_set(problem, -EINVAL, "'%s' is given twice; keep one", key);
	props_set(&keys->props, &(struct prop){ .key = key, .value = keep_trimmed(keys, value) });
	return 0;
}

static int read_keys(sd_bus_message *call, struct call_keys *keys, struct problem *problem)
{
	const char *name, *value;
	int r = sd_bus_message_enter_container(call, 'a', "{ss}");

	while (r >= 0 && (r = sd_bus_message_read(call, "{ss}", &name, &value)) > 0)
		r = add_key(keys, name, value, problem);
	return r;
}

static struct actor actor_of(struct object *object, sd_bus_message *call)
{
	struct caller caller = access_get_caller(object->service->access, call);

	return (struct actor){ caller.user, caller.admin, sd_bus_message_get_sender(call) };
}

/* The light goes out before the reply does. */
static int conclude(struct object *object, sd_bus_message *call, int result,
                    const struct problem *problem, sd_bus_error *error)
{
	if (result < 0)
		return error_from_problem(error, result, problem);
	runtime_update(runtime_of(object));
	leases_update(object->service, call);
	return sd_bus_reply_method_return(call, "");
}

HANDLER(handle_set_color)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct problem problem = { "" };
	const char *target, *color;
	int r = sd_bus_message_read(call, "ss", &target, &color);

	if (r >= 0)
		r = add_key(&keys, "color", color, &problem);
	if (r >= 0)
		r = engine_set_base(runtime_of(userdata)->engine, chip_index_of(userdata),
		                    &(struct request){ target, "solid", keys.props }, clock_now(),
		                    &problem);
	return conclude(userdata, call, r, &problem, error);
}

HANDLER(handle_set_effect)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct problem problem = { "" };
	const char *target, *effect;
	int r = sd_bus_message_read(call, "ss", &target, &effect);

	if (r >= 0)
		r = read_keys(call, &keys, &problem);
	if (r >= 0)
		r = engine_set_base(runtime_of(userdata)->engine, chip_index_of(userdata),
		                    &(struct request){ target, effect, keys.props }, clock_now(),
		                    &problem);
	return conclude(userdata, call, r, &problem, error);
}

static int play(sd_bus_message *call, struct object *object, bool draws, sd_bus_error *error)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct actor actor = actor_of(object, call);
	struct problem problem = { "" };
	const char *layer, *target, *effect = "";
	const void *rgb = NULL;
	size_t size = 0;
	int r = sd_bus_message_read(call, "ss", &layer, &target);

	if (r >= 0)
		r = draws ? sd_bus_message_read_array(call, 'y', &rgb, &size)
		          : sd_bus_message_read(call, "s", &effect);
	if (r >= 0)
		r = read_keys(call, &keys, &problem);
	if (r >= 0)
		r = engine_play(runtime_of(object)->engine, layer, object->chip,
		                &(struct request){ target, effect, keys.props },
		                draws ? &(struct pixel_bytes){ rgb, size } : NULL, &actor,
		                clock_now(), &problem);
	return conclude(object, call, r, &problem, error);
}

HANDLER(handle_play)
{
	return play(call, userdata, false, error);
}

HANDLER(handle_draw)
{
	return play(call, userdata, true, error);
}

HANDLER(handle_start_cue)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct actor actor = actor_of(userdata, call);
	struct problem problem = { "" };
	const char *name;
	int r = sd_bus_message_read(call, "s", &name);

	if (r >= 0)
		r = read_keys(call, &keys, &problem);
	if (r >= 0)
		r = engine_start_cue(runtime_of(userdata)->engine, name, &keys.props, &actor,
		                     clock_now(), &problem);
	return conclude(userdata, call, r, &problem, error);
}

HANDLER(handle_stop)
{
	struct actor actor = actor_of(userdata, call);
	struct problem problem = { "" };
	const char *name;
	int r = sd_bus_message_read(call, "s", &name);

	if (r >= 0)
		r = engine_stop(runtime_of(userdata)->engine, name, &actor, clock_now(), &problem);
	return conclude(userdata, call, r, &problem, error);
}

/* One chip's light, kept while the LEDs that are asked for stay on that chip. */
struct probe {
	size_t chip;
	bool online, simulated;
	double microamps[CHIP_MAX_CHANNELS];
};

static struct color light_of(struct runtime *runtime, size_t led, struct probe *probe)
{
	if (probe->chip != runtime->board->leds[led].chip) {
		struct hw_status status;

		probe->chip = runtime->board->leds[led].chip;
		hw_get_status(runtime->hw, probe->chip, &status);
		probe->online = status.online;
		probe->simulated =
			hw_get_simulated_light(runtime->hw, probe->chip, probe->microamps);
	}
	if (!probe->online)
		return COLOR_BLACK;
	return engine_light(runtime->engine, led, probe->simulated ? probe->microamps : NULL);
}

static int reply_with_pixels(sd_bus_message *call, struct object *object, bool as_light,
                             sd_bus_error *error)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *reply = NULL;
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	struct runtime *runtime = runtime_of(object);
	struct probe probe = { .chip = NO_CHIP };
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

	const struct color *picture = engine_picture(runtime->engine, clock_now());

	for (size_t i = 0; i < leds.count; i++) {
		size_t led = leds.items[i];
		struct color color = as_light ? light_of(runtime, led, &probe)
		                              : led_shows(&runtime->board->leds[led], picture[led]);

		color_to_bytes(color, (uint8_t *)rgb + 3 * i);
	}
	return sd_bus_send(NULL, reply, NULL);
}

HANDLER(handle_get_pixels)
{
	return reply_with_pixels(call, userdata, false, error);
}

HANDLER(handle_get_light)
{
	return reply_with_pixels(call, userdata, true, error);
}

struct choices choices_for(struct object *object)
{
	struct choices choices = { .power = CHOICE_UNSET, .brightness = CHOICE_UNSET };

	if (object->chip != NO_CHIP)
		text_format(choices.chip, sizeof(choices.chip), "%s", chip_of(object)->name);
	return choices;
}

static int choose(struct object *object, const struct choices *choices)
{
	engine_choose(runtime_of(object)->engine, choices);
	runtime_update(runtime_of(object));
	return 0;
}

ACCESSOR(get_power)
{
	return sd_bus_message_append(
		message, "b",
		engine_view(runtime_of(userdata)->engine, chip_index_of(userdata)).power);
}

ACCESSOR(set_power)
{
	struct choices choices = choices_for(userdata);
	int r = sd_bus_message_read(message, "b", &choices.power);

	return r < 0 ? r : choose(userdata, &choices);
}

ACCESSOR(get_brightness)
{
	return sd_bus_message_append(
		message, "u",
		engine_view(runtime_of(userdata)->engine, chip_index_of(userdata)).brightness);
}

ACCESSOR(set_brightness)
{
	struct choices choices = choices_for(userdata);
	uint32_t brightness;
	int r = sd_bus_message_read(message, "u", &brightness);

	if (r < 0)
		return r;
	if (brightness > 100)
		return sd_bus_error_setf(error, ISLED_ERROR_INVALID_VALUE,
		                         "Brightness: %u is not from 0 to 100", brightness);
	choices.brightness = (int)brightness;
	return choose(userdata, &choices);
}
