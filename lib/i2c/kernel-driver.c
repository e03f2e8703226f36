/*
 * Like I2C_SLAVE, the search covers the adapter, the multiplexers' channels below it and the
 * adapters above it, since all of those share its wires.
 */
#include "lib/i2c/kernel-driver.h"

#include <string.h>

#include "lib/i2c/adapter.h"
#include "lib/i2c/dev-nodes.h"
#include "lib/util/memory.h"

struct holder {
	char client[32]; /* as in /sys/bus/i2c/devices */
	char driver[64];
};

static bool find_on(const char *folder, uint8_t address, struct holder *holder)
{
	text_format(holder->client, sizeof(holder->client), "%u-%04x",
	            adapter_describe(folder).number, address);

	CLEANUP(free) char *link = xasprintf("%s/%s/driver", folder, holder->client);
	CLEANUP(free) char *driver = realpath(link, NULL);

	if (!driver)
		return false;
	text_format(holder->driver, sizeof(holder->driver), "%s", text_file_name(driver));
	return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as multiplexers are nested */
static bool find_on_or_below(const char *folder, uint8_t address, struct holder *holder)
{
	CLEANUP(free) unsigned *channels = NULL;
	size_t count = dev_nodes_list(folder, ADAPTER_PREFIX, &channels);
	bool found = find_on(folder, address, holder);

	for (size_t i = 0; !found && i < count; i++) {
		CLEANUP(free)
		char *channel = xasprintf("%s/" ADAPTER_PREFIX "%u", folder, channels[i]);

		found = find_on_or_below(channel, address, holder);
	}
	return found;
}

static bool find(const char *node, uint8_t address, struct holder *holder)
{
	CLEANUP(free) char *folder = adapter_folder(node);
	bool found = folder && find_on_or_below(folder, address, holder);

	while (folder && !found && adapter_go_to_parent(folder))
		found = find_on(folder, address, holder);
	return found;
}

/* Unbinding any other driver could stop a clock or a regulator, and let us write to its part. */
static bool drives_our_chips(const char *driver)
{
	return strcasestr(driver, "is31fl");
}

void kernel_driver_describe(const char *node, uint8_t address, struct problem *problem)
{
	struct holder holder;

	if (!find(node, address, &holder))
		problem_describe(problem, "a kernel driver holds 0x%02x on %s; check the address",
		                 address, node);
	else if (drives_our_chips(holder.driver))
		problem_describe(problem,
		                 "a kernel driver holds 0x%02x on %s: %s; unbind it with "
		                 "\"echo %s > /sys/bus/i2c/devices/%s/driver/unbind\"",
		                 address, node, holder.driver, holder.client, holder.client);
	else
		problem_describe(
			problem,
			"a kernel driver holds 0x%02x on %s: %s, for the device %s, which is "
			"some other part; check the address",
			address, node, holder.driver, holder.client);
}
