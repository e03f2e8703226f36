#include "daemon/sources/path-trail.h"

#include <errno.h>
#include <limits.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "lib/util/memory.h"
#include "lib/util/text.h"

#define MAX_LINKS 40 /* as in the kernel */

#define FOLDER_EVENTS (IN_DELETE_SELF | IN_MOVE_SELF | IN_DONT_FOLLOW)
/* IN_ATTRIB comes at once when a rename replaces a file, even if someone holds it open. */
#define NODE_EVENTS (FOLDER_EVENTS | IN_ATTRIB)
/* sysfs_notify() raises IN_MODIFY too. */
#define FILE_EVENTS (NODE_EVENTS | IN_MODIFY | IN_CLOSE_WRITE)
#define ENTRY_EVENTS (IN_CREATE | IN_MOVED_TO | IN_ATTRIB | IN_ONLYDIR)

struct tracer {
	struct path_trail *trail;
	const int *inotify;
	char reached[PATH_MAX]; /* without links; empty for the root */
	char *rest;
	unsigned links;
};

static const char *reached(const struct tracer *tracer)
{
	return tracer->reached[0] ? tracer->reached : "/";
}

static bool mark(struct tracer *tracer, enum path_channel channel, const char *path,
                 uint32_t events, const char *entry)
{
	int watch = inotify_add_watch(tracer->inotify[channel], path, events);

	if (watch >= 0)
		*APPEND(tracer->trail->marks, tracer->trail->count) =
			(struct path_mark){ channel, watch, entry ? xstrdup(entry) : NULL };
	return watch >= 0;
}

static bool await(struct tracer *tracer, const char *entry)
{
	return mark(tracer, PATH_ENTRIES, reached(tracer), ENTRY_EVENTS, entry);
}

static bool follow_link(struct tracer *tracer, const char *path)
{
	CLEANUP(free) char *rest = tracer->rest;
	char target[PATH_MAX] = "";
	bool is_read = readlink(path, target, sizeof(target) - 1) > 0;

	tracer->rest = xasprintf("%s/%s", target, rest);
	if (target[0] == '/')
		tracer->reached[0] = '\0';
	return is_read && ++tracer->links <= MAX_LINKS;
}

/* Goes on to an entry of the folder that has been reached. Returns whether that was possible. */
static bool enter(struct tracer *tracer, const char *entry)
{
	CLEANUP(free) char *path = xasprintf("%s/%s", tracer->reached, entry);
	bool *complete = &tracer->trail->complete;
	struct stat status;

	if (lstat(path, &status) < 0) {
		/* With these two errors, the marks so far will tell when the obstacle is gone. */
		if (errno == EACCES || errno == ENOTDIR)
			return false;
		*complete = errno == ENOENT && await(tracer, entry);
		/* It may have come just before the watch did. */
		if (lstat(path, &status) < 0)
			return false;
	}

	uint32_t events = S_ISDIR(status.st_mode)   ? FOLDER_EVENTS
	                  : S_ISREG(status.st_mode) ? FILE_EVENTS
	                                            : NODE_EVENTS;

	*complete = mark(tracer, PATH_SELF, path, events, NULL) ||
	            (errno == EACCES && await(tracer, entry));
	if (S_ISLNK(status.st_mode))
		return follow_link(tracer, path);
	text_format(tracer->reached, sizeof(tracer->reached), "%s", path);
	return true;
}

/* NULL at the end of the path. */
static char *take_entry(struct tracer *tracer)
{
	const char *start = tracer->rest + strspn(tracer->rest, "/");
	size_t length = strcspn(start, "/");
	char *entry = length ? xstrndup(start, length) : NULL;

	memmove(tracer->rest, start + length, strlen(start + length) + 1);
	return entry;
}

static bool walk(struct tracer *tracer)
{
	for (;;) {
		CLEANUP(free) char *entry = take_entry(tracer);
		char *slash = strrchr(tracer->reached, '/');

		if (!entry)
			return true;
		if (strcmp(entry, "..") == 0 && slash)
			*slash = '\0';
		else if (strcmp(entry, "..") != 0 && strcmp(entry, ".") != 0 &&
		         !enter(tracer, entry))
			return false;
	}
}

void path_trail_trace(struct path_trail *trail, const char *path, const int inotify[PATH_CHANNELS])
{
	struct tracer tracer = { .trail = trail, .inotify = inotify, .rest = xstrdup(path) };
	struct statfs system;

	if (walk(&tracer))
		trail->real = xstrdup(reached(&tracer));
	if (trail->real && path[strlen(path) - 1] == '/')
		trail->complete = await(&tracer, NULL);
	trail->in_sysfs = statfs(reached(&tracer), &system) == 0 && system.f_type == SYSFS_MAGIC;
	free(tracer.rest);
}

void path_trail_clear(struct path_trail *trail)
{
	for (size_t i = 0; i < trail->count; i++)
		free(trail->marks[i].entry);
	free(trail->marks);
	free(trail->real);
	*trail = (struct path_trail){ 0 };
}
