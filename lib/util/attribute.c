#include "lib/util/attribute.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <string.h>

#include "lib/util/memory.h"

/* Most attributes fit a page, but an LED's list of triggers has an entry for each CPU. */
#define MAX_SIZE 65536

static int open_attribute(const char *folder, const char *name, int flags)
{
	char path[PATH_MAX];

	(void)snprintf(path, sizeof(path), "%s/%s", folder, name);
	return open(path, flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
}

char *attribute_read(const char *folder, const char *name)
{
	CLEANUP(close) int fd = open_attribute(folder, name, O_RDONLY);
	size_t size = 0;
	ssize_t got;

	if (fd < 0)
		return NULL;

	CLEANUP(free) char *text = xcalloc(1, MAX_SIZE + 1);

	while ((got = read(fd, text + size, MAX_SIZE - size)) > 0)
		size += (size_t)got;
	if (got < 0)
		return NULL;
	return xstrndup(text, size > 0 && text[size - 1] == '\n' ? size - 1 : size);
}

int attribute_write(const char *folder, const char *name, const char *text)
{
	CLEANUP(close) int fd = open_attribute(folder, name, O_WRONLY | O_TRUNC);

	return fd < 0 || write(fd, text, strlen(text)) < 0 ? -errno : 0;
}

int attribute_check_writable(const char *folder, const char *name)
{
	CLEANUP(close) int fd = open_attribute(folder, name, O_WRONLY);

	return fd < 0 ? -errno : 0;
}

bool attribute_folder_matches(const char *pattern, const char *folder)
{
	return strcmp(pattern, folder) == 0 ||
	       (strchr(pattern, '*') && fnmatch(pattern, folder, FNM_PATHNAME | FNM_PERIOD) == 0);
}

char *attribute_find_folder(const char *pattern)
{
	const char *name = strrchr(pattern, '/');
	CLEANUP(free) char *parent = xstrndup(pattern, (size_t)(name - pattern));
	CLEANUP(free) struct dirent **entries = NULL;
	int count = strchr(name, '*') ? scandir(parent, &entries, NULL, versionsort) : 0;
	char *found = NULL;

	for (int i = 0; i < count; i++) {
		CLEANUP(free) char *folder = xasprintf("%s/%s", parent, entries[i]->d_name);

		if (!found && attribute_folder_matches(pattern, folder))
			found = TAKE(folder);
		free(entries[i]);
	}
	return found ?: xstrdup(pattern);
}
