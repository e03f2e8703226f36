/* The facts are from the drivers of Linux 6.1. Nothing but the name tells these adapters apart. */
#include "lib/i2c/quirks.h"

#include "lib/i2c/adapter.h"
#include "lib/util/memory.h"

/* The data in one USB HID report. */
#define REPORT_SIZE 60

static const struct {
	const char *name; /* how it begins */
	struct quirks quirks;
} adapters[] = {
	/*
	 * hid-ft260 sends each report as a transfer of its own and reports success, so the chip
	 * takes the 61st byte for a register's number.
	 */
	{ "FT260 ", { .max_message = REPORT_SIZE } },
	/* hid-mcp2221 cancels a longer write unless the bridge is idle between its reports. */
	{ "MCP2221 ", { .max_message = REPORT_SIZE } },
	{ "CP2112 ", { .nak_is_timeout = true, .sends_empty = true } },
};

struct quirks quirks_find(const char *node)
{
	CLEANUP(free) char *folder = adapter_folder(node);

	while (folder && adapter_go_to_parent(folder))
		continue;

	struct adapter controller = folder ? adapter_describe(folder) : (struct adapter){ 0 };

	/* Without sysfs, as in some containers, it may be any of them. */
	if (!controller.name[0])
		return (struct quirks){ .max_message = REPORT_SIZE };
	for (size_t i = 0; i < ARRAY_SIZE(adapters); i++)
		if (text_after(controller.name, adapters[i].name))
			return adapters[i].quirks;
	return (struct quirks){ 0 };
}
