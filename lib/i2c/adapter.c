#include "lib/i2c/adapter.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "lib/i2c/dev-nodes.h"
#include "lib/util/memory.h"

#define CLASS_DIRECTORY "/sys/class/i2c-dev"

char *adapter_folder(const char *node)
{
	struct stat status;

	if (stat(node, &status) < 0)
		return NULL;

	CLEANUP(free)
	char *link = xasprintf("/sys/dev/char/%u:%u/device", major(status.st_rdev),
	                       minor(status.st_rdev));

	return realpath(link, NULL);
}

bool adapter_go_to_parent(char *folder)
{
	char *slash = strrchr(folder, '/');
	unsigned number;

	if (!slash)
		return false;
	*slash = '\0';
	if (dev_node_parse(text_file_name(folder), ADAPTER_PREFIX, &number))
		return true;
	*slash = '/';
	return false;
}

struct adapter adapter_describe(const char *folder)
{
	struct adapter adapter = { 0 };
	CLEANUP(free) char *path = xasprintf("%s/name", folder);
	CLEANUP(fclose) FILE *file = fopen(path, "re");
	char line[sizeof(adapter.name)];

	(void)dev_node_parse(text_file_name(folder), ADAPTER_PREFIX, &adapter.number);
	if (file && fgets(line, sizeof(line), file)) {
		line[strcspn(line, "\n")] = '\0';
		text_sanitize(line);
		text_format(adapter.name, sizeof(adapter.name), "%s", text_trim(line));
	}
	return adapter;
}

static size_t list_in(const char *directory, struct adapter **ret)
{
	CLEANUP(free) unsigned *numbers = NULL;
	size_t count = dev_nodes_list(directory, ADAPTER_PREFIX, &numbers);

	*ret = NEW(struct adapter, count + 1);
	for (size_t i = 0; i < count; i++) {
		CLEANUP(free)
		char *folder = xasprintf("%s/" ADAPTER_PREFIX "%u", directory, numbers[i]);

		(*ret)[i] = adapter_describe(folder);
	}
	return count;
}

size_t adapter_list(struct adapter **ret)
{
	return list_in(CLASS_DIRECTORY, ret);
}

static void append_adapters(struct problem *problem, const struct adapter *adapters, size_t count)
{
	for (size_t i = 0; i < count; i++)
		text_append(problem->text, sizeof(problem->text),
		            "%s /dev/" ADAPTER_PREFIX "%u (%s)", i ? "," : "", adapters[i].number,
		            adapters[i].name);
}

static int report_missing(const char *bus, struct problem *problem)
{
	CLEANUP(free) struct adapter *adapters = NULL;
	size_t count = adapter_list(&adapters);

	problem_describe(problem, "there is no I2C adapter \"%s\"; %s", bus,
	                 count ? "this machine has"
	                       : "this machine shows none: try \"modprobe i2c-dev\"");
	append_adapters(problem, adapters, count);
	return -ENODEV;
}

static int find_by_path(const char *bus, const char *path, char *node, struct problem *problem)
{
	CLEANUP(free) char *real = realpath(path, NULL);

	if (!real && (errno == ENOENT || errno == ENOTDIR))
		return report_missing(bus, problem);
	if (!real)
		return problem_set(problem, -ENODEV, "cannot reach %s: %m", path);
	if (strlen(real) >= ADAPTER_NODE_SIZE)
		return problem_set(problem, -ENAMETOOLONG, "%s leads to too long a path", path);
	memcpy(node, real, strlen(real) + 1);
	return 0;
}

static int find_by_number(const char *bus, unsigned number, char *node, struct problem *problem)
{
	CLEANUP(free) char *path = xasprintf("/dev/" ADAPTER_PREFIX "%u", number);

	return find_by_path(bus, path, node, problem);
}

static int choose(const char *bus, const struct adapter *candidates, size_t count, char *node,
                  struct problem *problem)
{
	if (count == 0)
		return report_missing(bus, problem);
	if (count == 1)
		return find_by_number(bus, candidates[0].number, node, problem);
	problem_describe(problem, "the bus \"%s\" is ambiguous; give one of", bus);
	append_adapters(problem, candidates, count);
	return -ENOTUNIQ;
}

/* The path is the adapter's own, or that of the controller above it, which has no bus number. */
static int find_in_sysfs(const char *bus, char *node, struct problem *problem)
{
	CLEANUP(free) char *real = realpath(bus, NULL);
	CLEANUP(free) struct adapter *children = NULL;
	unsigned number;

	if (!real)
		return report_missing(bus, problem);
	if (dev_node_parse(text_file_name(real), ADAPTER_PREFIX, &number))
		return find_by_number(bus, number, node, problem);

	size_t count = list_in(real, &children);

	return choose(bus, children, count, node, problem);
}

/*
 * A USB bridge's name ends in "on hidraw3" or "at bus 001 device 007", which changes when it is
 * plugged in again. So the name also counts without that ending, or without its last number.
 */
static bool is_named(const struct adapter *adapter, const char *name)
{
	static const char *const endings[] = { " on hidraw", " at bus " };
	const char *rest = text_after(adapter->name, name);

	if (text_equal(adapter->name, name))
		return true;
	for (size_t i = 0; rest && name[0] && i < ARRAY_SIZE(endings); i++) {
		const char *ending = strstr(adapter->name, endings[i]);
		const char *number = text_skip_blanks(rest);

		if (rest == ending)
			return true;
		if (ending && !isdigit((unsigned char)rest[-1]) &&
		    !number[strspn(number, "0123456789")])
			return true;
	}
	return false;
}

static int find_by_name(const char *bus, char *node, struct problem *problem)
{
	CLEANUP(free) struct adapter *adapters = NULL;
	size_t count = adapter_list(&adapters), matches = 0;
	unsigned number;

	for (size_t i = 0; i < count; i++)
		if (is_named(&adapters[i], bus))
			adapters[matches++] = adapters[i];
	if (matches == 0 && dev_node_parse(bus, ADAPTER_PREFIX, &number))
		return find_by_number(bus, number, node, problem);
	return choose(bus, adapters, matches, node, problem);
}

int adapter_find(const char *bus, char node[ADAPTER_NODE_SIZE], struct problem *problem)
{
	unsigned number;

	if (dev_node_parse(bus, "", &number))
		return find_by_number(bus, number, node, problem);
	if (text_after(bus, "/sys/"))
		return find_in_sysfs(bus, node, problem);
	if (bus[0] == '/')
		return find_by_path(bus, bus, node, problem);
	return find_by_name(bus, node, problem);
}
