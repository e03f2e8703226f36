/* The Manager's members for scenes. */
#include <string.h>

#include "daemon/service/call-keys.h"
#include "daemon/service/objects.h"
#include "daemon/service/sink.h"
#include "lib/util/clock.h"

HANDLER(handle_apply_scene)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct problem problem = { "" };
	const char *name;
	int r = sd_bus_message_read(call, "s", &name);

	if (r >= 0)
		r = call_keys_read(call, &keys, &problem);
	if (r >= 0)
		r = scenes_apply(runtime_of(userdata)->scenes, name, &keys.props, clock_now(),
		                 &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}

HANDLER(handle_save_scene)
{
	struct problem problem = { "" };
	const char *name;
	int r = sd_bus_message_read(call, "s", &name);

	if (r >= 0)
		r = scenes_save(runtime_of(userdata)->scenes, name, &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}

HANDLER(handle_delete_scene)
{
	struct problem problem = { "" };
	const char *name;
	int r = sd_bus_message_read(call, "s", &name);

	if (r >= 0)
		r = scenes_delete(runtime_of(userdata)->scenes, name, &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}

HANDLER(handle_checkpoint)
{
	struct problem problem = { "" };
	uint32_t checkpoint;
	int r = scenes_checkpoint(runtime_of(userdata)->scenes, clock_now(), &checkpoint, &problem);

	return r < 0 ? error_from_problem(error, r, &problem)
	             : sd_bus_reply_method_return(call, "u", checkpoint);
}

HANDLER(handle_roll_back)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct problem problem = { "" };
	uint32_t checkpoint;
	int r = sd_bus_message_read(call, "u", &checkpoint);

	if (r >= 0)
		r = call_keys_read(call, &keys, &problem);
	if (r >= 0)
		r = scenes_roll_back(runtime_of(userdata)->scenes, checkpoint, &keys.props,
		                     clock_now(), &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}

static void put_scene(struct sink *sink, const char *name, const char *description,
                      const char *when, bool saved)
{
	sink_open_record(sink, name);
	sink_put_description(sink, description);
	sink_put(sink, "{sv}", "saved", "b", saved);
	sink_put_text(sink, "when", when);
	sink_close_record(sink);
}

ACCESSOR(get_scenes)
{
	struct sink sink = sink_open_list(message, userdata);
	const struct board_scenes *own = board_scenes(sink.board);
	const struct saved_scenes *saved = &runtime_of(userdata)->scenes->saved;

	for (size_t i = 0; i < own->count; i++)
		put_scene(&sink, own->items[i].name, own->items[i].description, own->items[i].when,
		          false);
	for (size_t i = 0; i < saved->count; i++)
		if (!board_find_scene(sink.board, saved->items[i].name))
			put_scene(&sink, saved->items[i].name, NULL, NULL, true);
	return sink_close_list(&sink);
}

size_t scenes_text_size(const struct runtime *runtime)
{
	const struct board_scenes *own = board_scenes(runtime->board);
	size_t size = 0;

	for (size_t i = 0; i < own->count; i++)
		size += strlen(own->items[i].description ?: "") + strlen(own->items[i].when ?: "");
	return size;
}
