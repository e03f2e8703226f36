#include "daemon/hw/adapter.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

#include "daemon/hw/numbered.h"
#include "daemon/util/memory.h"

#define CLASS_DIRECTORY "/sys/class/i2c-dev"
#define PREFIX "i2c-"

static struct adapter describe(unsigned number)
{
	struct adapter adapter = { .number = number };
	CLEANUP(free) char *path = xasprintf(CLASS_DIRECTORY "/" PREFIX "%u/name", number);
	CLEANUP(fclose) FILE *file = fopen(path, "re");
	char line[sizeof(adapter.name)];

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
	size_t count = numbered_list(directory, PREFIX, &numbers);

	*ret = NEW(struct adapter, count + 1);
	for (size_t i = 0; i < count; i++)
		(*ret)[i] = describe(numbers[i]);
	return count;
}

size_t adapter_list(struct adapter **ret)
{
	return list_in(CLASS_DIRECTORY, ret);
}

static void append_adapters(struct problem *problem, const struct adapter *adapters, size_t count)
{
	for (size_t i = 0; i < count; i++)
		text_append(problem->text, sizeof(problem->text), "%s /dev/" PREFIX "%u (%s)",
		            i ? "," : "", adapters[i].number, adapters[i].name);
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
	CLEANUP(free) char *path = xasprintf("/dev/" PREFIX "%u", number);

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
	if (numbered_parse(basename(real), PREFIX, &number))
		return find_by_number(bus, number, node, problem);

	size_t count = list_in(real, &children);

	return choose(bus, children, count, node, problem);
}

static int find_by_name(const char *bus, char *node, struct problem *problem)
{
	CLEANUP(free) struct adapter *adapters = NULL;
	size_t count = adapter_list(&adapters), matches = 0;
	unsigned number;

	for (size_t i = 0; i < count; i++)
		if (text_equal(adapters[i].name, bus))
			adapters[matches++] = adapters[i];
	if (matches == 0 && numbered_parse(bus, PREFIX, &number))
		return find_by_number(bus, number, node, problem);
	return choose(bus, adapters, matches, node, problem);
}

int adapter_find(const char *bus, char node[ADAPTER_NODE_SIZE], struct problem *problem)
{
	unsigned number;

	if (numbered_parse(bus, "", &number))
		return find_by_number(bus, number, node, problem);
	if (text_after(bus, "/sys/"))
		return find_in_sysfs(bus, node, problem);
	if (bus[0] == '/')
		return find_by_path(bus, bus, node, problem);
	return find_by_name(bus, node, problem);
}
