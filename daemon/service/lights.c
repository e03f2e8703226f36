/* The calls that set bases and layers. */
#include <errno.h>
#include <string.h>

#include "daemon/service/access.h"
#include "daemon/service/objects.h"
#include "lib/util/clock.h"

#define MAX_KEYS 320
#define MAX_KEY_BYTES 64

/* The keys of a call, trimmed and normalized like those of an INI file. */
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

/* Replies to a call. On success, the new frame is first queued for the output. */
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
	if (r >= 0)
		rules_forget_layer(runtime_of(object)->rules, layer);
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
		r = rules_start_cue(runtime_of(userdata)->rules, name, &keys.props, &actor,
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
	if (r >= 0)
		rules_forget_layer(runtime_of(userdata)->rules, name);
	return conclude(userdata, call, r, &problem, error);
}
