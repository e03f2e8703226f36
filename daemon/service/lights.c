/* The calls that set bases and layers. */
#include "daemon/service/access.h"
#include "daemon/service/call-keys.h"
#include "daemon/service/objects.h"
#include "lib/util/clock.h"

static struct actor actor_of(struct object *object, sd_bus_message *call)
{
	struct caller caller = access_get_caller(object->service->access, call);

	return (struct actor){ caller.user, caller.admin, sd_bus_message_get_sender(call) };
}

HANDLER(handle_set_color)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct problem problem = { "" };
	const char *target, *color;
	int r = sd_bus_message_read(call, "ss", &target, &color);

	if (r >= 0)
		r = call_keys_add(&keys, "color", color, &problem);
	if (r >= 0)
		r = engine_set_base(runtime_of(userdata)->engine, chip_index_of(userdata),
		                    &(struct request){ target, "solid", keys.props }, clock_now(),
		                    &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}

HANDLER(handle_set_effect)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct problem problem = { "" };
	const char *target, *effect;
	int r = sd_bus_message_read(call, "ss", &target, &effect);

	if (r >= 0)
		r = call_keys_read(call, &keys, &problem);
	if (r >= 0)
		r = engine_set_base(runtime_of(userdata)->engine, chip_index_of(userdata),
		                    &(struct request){ target, effect, keys.props }, clock_now(),
		                    &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}

HANDLER(handle_adjust)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct problem problem = { "" };
	const char *target;
	int r = sd_bus_message_read(call, "s", &target);

	if (r >= 0)
		r = call_keys_read(call, &keys, &problem);
	if (r >= 0)
		r = engine_adjust(runtime_of(userdata)->engine, chip_index_of(userdata), target,
		                  &keys.props, clock_now(), &problem);
	return reply_to_change(userdata, call, r, &problem, error);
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
		r = call_keys_read(call, &keys, &problem);
	if (r >= 0)
		r = engine_play(runtime_of(object)->engine, layer, object->chip,
		                &(struct request){ target, effect, keys.props },
		                draws ? &(struct pixel_bytes){ rgb, size } : NULL, &actor,
		                clock_now(), &problem);
	return reply_to_change(object, call, r, &problem, error);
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
		r = call_keys_read(call, &keys, &problem);
	if (r >= 0)
		r = engine_start_cue(runtime_of(userdata)->engine, name, &keys.props, &actor,
		                     clock_now(), &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}

HANDLER(handle_stop)
{
	struct actor actor = actor_of(userdata, call);
	struct problem problem = { "" };
	const char *name;
	int r = sd_bus_message_read(call, "s", &name);

	if (r >= 0)
		r = engine_stop(runtime_of(userdata)->engine, name, &actor, clock_now(), &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}

HANDLER(handle_stop_layer)
{
	struct actor actor = actor_of(userdata, call);
	struct problem problem = { "" };
	const char *name;
	usec_t fade = FADE_DEFAULT;
	int r = sd_bus_message_read(call, "s", &name);

	if (r >= 0)
		r = call_read_fade(call, &fade, &problem);
	if (r >= 0)
		r = engine_fade_out(runtime_of(userdata)->engine, name, &actor, fade, clock_now(),
		                    &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}
