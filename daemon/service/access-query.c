#include "daemon/service/access-query.h"

#include <errno.h>
#include <string.h>

#include "lib/util/memory.h"

#define POLKIT_ACTION "org.isled.change-lights"

/* Less than the 25 s that clients wait by default, so that they hear the reason. */
#define POLKIT_TIMEOUT (15 * USEC_PER_SEC)

int access_ask_identity(sd_bus *bus, const char *name, sd_bus_message_handler_t answered,
                        void *userdata, sd_bus_slot **ret)
{
	return sd_bus_call_method_async(bus, ret, "org.freedesktop.DBus", "/org/freedesktop/DBus",
	                                "org.freedesktop.DBus", "GetConnectionCredentials",
	                                answered, userdata, "s", name);
}

/* The groups are those that the process had when it connected, as the kernel told the bus. */
static int read_groups(sd_bus_message *reply, gid_t wanted, bool *found)
{
	const uint32_t *groups;
	size_t size;
	int r;

	r = sd_bus_message_enter_container(reply, 'v', "au");
	if (r < 0)
		return r;
	r = sd_bus_message_read_array(reply, 'u', (const void **)&groups, &size);
	if (r < 0)
		return r;
	for (size_t i = 0; i < size / sizeof(*groups); i++)
		if (wanted != ACCESS_NO_GROUP && groups[i] == wanted)
			*found = true;
	return sd_bus_message_exit_container(reply);
}

int access_read_identity(sd_bus_message *reply, gid_t admin_group, struct caller *ret)
{
	uint32_t user = UINT32_MAX;
	bool in_group = false;
	int r;

	if (sd_bus_message_is_method_error(reply, NULL))
		return -ENXIO;
	r = sd_bus_message_enter_container(reply, 'a', "{sv}");
	while (r >= 0 && (r = sd_bus_message_enter_container(reply, 'e', "sv")) > 0) {
		const char *key;

		r = sd_bus_message_read(reply, "s", &key);
		if (r < 0)
			return r;
		if (strcmp(key, "UnixUserID") == 0)
			r = sd_bus_message_read(reply, "v", "u", &user);
		else if (strcmp(key, "UnixGroupIDs") == 0)
			r = read_groups(reply, admin_group, &in_group);
		else
			r = sd_bus_message_skip(reply, "v");
		if (r >= 0)
			r = sd_bus_message_exit_container(reply);
	}
	if (r < 0)
		return r;
	if (user == UINT32_MAX)
		return -ENODATA;
	*ret = (struct caller){ .user = user, .admin = user == 0 || user == geteuid() || in_group };
	return 0;
}

int access_ask_polkit(sd_bus *bus, const char *name, sd_bus_message_handler_t answered,
                      void *userdata, sd_bus_slot **ret)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *question = NULL;
	int r;

	r = sd_bus_message_new_method_call(bus, &question, "org.freedesktop.PolicyKit1",
	                                   "/org/freedesktop/PolicyKit1/Authority",
	                                   "org.freedesktop.PolicyKit1.Authority",
	                                   "CheckAuthorization");
	if (r < 0)
		return r;
	/* No details, and no flags: a lamp is no reason to prompt for a password. */
	r = sd_bus_message_append(question, "(sa{sv})sa{ss}us", "system-bus-name", 1, "name", "s",
	                          name, POLKIT_ACTION, 0, 0, "");
	if (r < 0)
		return r;
	return sd_bus_call_async(bus, ret, question, answered, userdata, POLKIT_TIMEOUT);
}

int access_read_polkit(sd_bus_message *reply)
{
	int authorized = 0, r;

	if (sd_bus_message_is_method_error(reply, NULL))
		return -EHOSTUNREACH;
	r = sd_bus_message_enter_container(reply, 'r', "bba{ss}");
	if (r >= 0)
		r = sd_bus_message_read(reply, "b", &authorized);
	return r < 0 ? r : authorized != 0;
}
