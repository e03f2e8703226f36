/* SetInput. The Inputs list is in records.c. */
#include <errno.h>

#include "daemon/service/objects.h"
#include "lib/board/sections/input.h"

HANDLER(handle_set_input)
{
	struct runtime *runtime = runtime_of(userdata);
	struct problem problem = { "" };
	const char *name, *value;
	int r = sd_bus_message_read(call, "ss", &name, &value);

	if (r < 0)
		return r;

	size_t input = inputs_find(board_inputs(runtime->board), name, &problem);

	r = input == NO_INPUT ? -ENODATA : rules_set_input(runtime->rules, input, value, &problem);
	return reply_to_change(userdata, call, r, &problem, error);
}
