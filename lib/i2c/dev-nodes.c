#include "lib/i2c/dev-nodes.h"

#include <dirent.h>
#include <string.h>

#include "lib/util/memory.h"

#define MAX_DIGITS 9

DEFINE_CLEANUP(DIR *, closedir)

bool dev_node_parse(const char *name, const char *prefix, unsigned *number)
{
	if (strncmp(name, prefix, strlen(prefix)) != 0)
		return false;

	const char *digits = name + strlen(prefix);
	size_t count = strspn(digits, "0123456789");

	if (count == 0 || count > MAX_DIGITS || digits[count])
		return false;
	*number = (unsigned)strtoul(digits, NULL, 10);
	return true;
}

static int compare(const void *a, const void *b)
{
	return (int)*(const unsigned *)a - (int)*(const unsigned *)b;
}

size_t dev_nodes_list(const char *directory, const char *prefix, unsigned **ret)
{
	CLEANUP(closedir) DIR *entries = opendir(directory);
	unsigned *numbers = NULL, number;
	size_t count = 0;

	for (struct dirent *entry; entries && (entry = readdir(entries));)
		if (dev_node_parse(entry->d_name, prefix, &number))
			*APPEND(numbers, count) = number;
	if (numbers)
		qsort(numbers, count, sizeof(*numbers), compare);
	*ret = numbers;
	return count;
}
