#include "daemon/service/access-rules.h"

#include <string.h>

#include "lib/util/macros.h"
#include "protocol/dbus/names.h"

#define MESSAGE_OVERHEAD 1024
#define ITEM_OVERHEAD 8

/* sd-bus quotes unknown paths and property names in its errors, however long they are. */
#define LONG_QUOTE 2048

#define STANDARD(name) "org.freedesktop.DBus." name

/* In a rule, matches both org.isled.Manager and org.isled.Controller. */
#define LIGHTS NULL

/* Whatever is not listed, a call without an interface included, is for admins. */
static const struct {
	const char *interface, *member;
	enum access_level level;
} rules[] = {
	{ LIGHTS, "Adjust", ACCESS_CHANGE },
	{ LIGHTS, "Draw", ACCESS_CHANGE },
	{ LIGHTS, "Play", ACCESS_CHANGE },
	{ LIGHTS, "SetBrightness", ACCESS_CHANGE },
	{ LIGHTS, "SetColor", ACCESS_CHANGE },
	{ LIGHTS, "SetEffect", ACCESS_CHANGE },
	{ LIGHTS, "SetPower", ACCESS_CHANGE },
	{ LIGHTS, "Stop", ACCESS_CHANGE },
	{ LIGHTS, "StopLayer", ACCESS_CHANGE },
	{ LIGHTS, "GetLight", ACCESS_READ },
	{ LIGHTS, "GetPixels", ACCESS_READ },
	{ ISLED_CONTROLLER_INTERFACE, "GetStatistics", ACCESS_READ },
	{ ISLED_MANAGER_INTERFACE, "ApplyScene", ACCESS_CHANGE },
	{ ISLED_MANAGER_INTERFACE, "Checkpoint", ACCESS_CHANGE },
	{ ISLED_MANAGER_INTERFACE, "DeleteScene", ACCESS_CHANGE },
	{ ISLED_MANAGER_INTERFACE, "Explain", ACCESS_READ },
	{ ISLED_MANAGER_INTERFACE, "GetBasePixels", ACCESS_READ },
	{ ISLED_MANAGER_INTERFACE, "GetLevels", ACCESS_READ },
	{ ISLED_MANAGER_INTERFACE, "OpenAudioFeed", ACCESS_CHANGE },
	{ ISLED_MANAGER_INTERFACE, "RollBack", ACCESS_CHANGE },
	{ ISLED_MANAGER_INTERFACE, "SaveScene", ACCESS_CHANGE },
	{ ISLED_MANAGER_INTERFACE, "SetInput", ACCESS_CHANGE },
	{ ISLED_MANAGER_INTERFACE, "StartCue", ACCESS_CHANGE },
	{ STANDARD("Properties"), "Get", ACCESS_READ },
	{ STANDARD("Properties"), "GetAll", ACCESS_READ },
	{ STANDARD("Properties"), "Set", ACCESS_CHANGE },
	{ STANDARD("ObjectManager"), "GetManagedObjects", ACCESS_READ },
	{ STANDARD("Introspectable"), "Introspect", ACCESS_READ },
	{ STANDARD("Peer"), "GetMachineId", ACCESS_READ },
	{ STANDARD("Peer"), "Ping", ACCESS_READ },
};

static bool interface_matches(const char *wanted, const char *interface)
{
	if (wanted != LIGHTS)
		return strcmp(interface, wanted) == 0;
	return strcmp(interface, ISLED_MANAGER_INTERFACE) == 0 ||
	       strcmp(interface, ISLED_CONTROLLER_INTERFACE) == 0;
}

enum access_level access_level_of(sd_bus_message *call)
{
	const char *interface = sd_bus_message_get_interface(call);
	const char *member = sd_bus_message_get_member(call);

	if (!interface || !member)
		return ACCESS_ADMIN;
	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		if (strcmp(member, rules[i].member) == 0 &&
		    interface_matches(rules[i].interface, interface))
			return rules[i].level;
	return ACCESS_ADMIN;
}

/* Steps over one value, or into it. Gives the bytes of its text or pixels. */
static int step(sd_bus_message *call, char type, const char *contents, size_t *bytes)
{
	const void *data;
	const char *text;
	int r;

	if (type == 'a' && strcmp(contents, "y") == 0)
		return sd_bus_message_read_array(call, 'y', &data, bytes);
	if (contents)
		return sd_bus_message_enter_container(call, type, contents);
	if (type == 'h') /* no method takes a descriptor, and we have few to spare */
		return -1;
	if (!strchr("sog", type))
		return sd_bus_message_skip(call, NULL);
	r = sd_bus_message_read_basic(call, type, &text);
	if (r > 0)
		*bytes = strlen(text);
	return r;
}

/* sd-bus does not tell the size of a message, so this walks through it. */
size_t access_weigh(sd_bus_message *call, size_t limit)
{
	size_t weight = MESSAGE_OVERHEAD + strlen(sd_bus_message_get_path(call));
	int r = sd_bus_message_rewind(call, true);

	while (r >= 0 && weight <= limit && sd_bus_message_at_end(call, true) == 0) {
		const char *contents = NULL;
		size_t bytes = 0;
		char type;

		r = sd_bus_message_peek_type(call, &type, &contents);
		if (r > 0)
			r = step(call, type, contents, &bytes);
		else if (r == 0)
			r = sd_bus_message_exit_container(call);
		weight += ITEM_OVERHEAD + bytes;
	}
	return r < 0 ? limit + 1 : weight;
}

bool access_reply_may_be_long(sd_bus_message *call)
{
	if (sd_bus_message_is_method_call(call, STANDARD("Properties"), "Set"))
		return access_weigh(call, LONG_QUOTE) > LONG_QUOTE;
	return access_level_of(call) == ACCESS_READ ||
	       sd_bus_message_is_method_call(call, ISLED_MANAGER_INTERFACE, "Reload") ||
	       strlen(sd_bus_message_get_path(call)) > LONG_QUOTE;
}
