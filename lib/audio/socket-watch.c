#include "lib/audio/socket-watch.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/util/memory.h"
#include "lib/util/text.h"

#define SOCKETS_MAX 4
#define SYSTEM_SOCKET "/run/pulse/native"
#define CHANGES (IN_CREATE | IN_MOVED_TO | IN_ATTRIB | IN_DELETE_SELF | IN_MOVE_SELF | IN_ONLYDIR)

/* The deepest folder that exists on the way to a socket, and the name awaited in it. */
struct folder {
	struct socket_watch *watch;
	sd_event_source *source;
	char *socket;
	char awaited[NAME_MAX + 1];
};

struct socket_watch {
	struct folder folders[SOCKETS_MAX];
	size_t count;
	bool found;
	void (*changed)(void *userdata);
	void *userdata;
};

DEFINE_CLEANUP(struct socket_watch *, socket_watch_free)

static int on_folder(sd_event_source *source UNUSED, const struct inotify_event *change,
                     void *userdata)
{
	struct folder *folder = userdata;

	if (change->len == 0 || strcmp(change->name, folder->awaited) == 0)
		folder->watch->changed(folder->watch->userdata);
	return 0;
}

static int watch_path(struct socket_watch *watch, sd_event *event, const char *socket)
{
	if (socket[0] != '/' || watch->count == SOCKETS_MAX)
		return -EINVAL;

	struct folder *folder = &watch->folders[watch->count++];
	CLEANUP(free) char *path = xstrdup(socket);
	int r = -ENOENT;

	folder->watch = watch;
	folder->socket = xstrdup(socket);
	for (char *slash; r == -ENOENT && (slash = strrchr(path, '/'));) {
		text_format(folder->awaited, sizeof(folder->awaited), "%s", slash + 1);
		*slash = '\0';
		r = sd_event_add_inotify(event, &folder->source, path[0] ? path : "/", CHANGES,
		                         on_folder, folder);
	}
	if (r < 0)
		return r;

	/* A folder that was made while we climbed past it has raised no event. */
	CLEANUP(free) char *next = xasprintf("%s/%s", path, folder->awaited);
	struct stat status;

	if (lstat(next, &status) < 0)
		return 0;
	watch->found = true;
	/* What a link leads to comes and goes in some other folder. */
	return S_ISLNK(status.st_mode) ? -ELOOP : 0;
}

/* An address is a path or "unix:PATH", perhaps after "{MACHINE}", or else it is on the network. */
static int watch_addresses(struct socket_watch *watch, sd_event *event, const char *server)
{
	CLEANUP(free) char *list = xstrdup(server);
	char *rest = NULL;

	for (char *word = strtok_r(list, " \t", &rest); word; word = strtok_r(NULL, " \t", &rest)) {
		const char *brace = word[0] == '{' ? strchr(word, '}') : NULL;
		const char *address = brace ? brace + 1 : word;
		const char *path = text_after(address, "unix:");
		int r = watch_path(watch, event, path ? path : address);

		if (r < 0)
			return r;
	}
	return 0;
}

/* The places where libpulse looks when it is given no address. */
static int watch_defaults(struct socket_watch *watch, sd_event *event)
{
	const char *server = getenv("PULSE_SERVER");
	const char *own = getenv("PULSE_RUNTIME_PATH"), *runtime = getenv("XDG_RUNTIME_DIR");

	if (server && server[0])
		return watch_addresses(watch, event, server);
	if (own || runtime) {
		CLEANUP(free)
		char *path =
			own ? xasprintf("%s/native", own) : xasprintf("%s/pulse/native", runtime);
		int r = watch_path(watch, event, path);

		if (r < 0)
			return r;
	}
	return watch_path(watch, event, SYSTEM_SOCKET);
}

struct socket_watch *socket_watch_new(sd_event *event, const char *server,
                                      void (*changed)(void *userdata), void *userdata)
{
	CLEANUP(socket_watch_free) struct socket_watch *watch = NEW(struct socket_watch, 1);

	*watch = (struct socket_watch){ .changed = changed, .userdata = userdata };

	int r = server[0] ? watch_addresses(watch, event, server) : watch_defaults(watch, event);

	return r < 0 ? NULL : TAKE(watch);
}

void socket_watch_free(struct socket_watch *watch)
{
	if (!watch)
		return;
	for (size_t i = 0; i < watch->count; i++) {
		sd_event_source_disable_unref(watch->folders[i].source);
		free(watch->folders[i].socket);
	}
	free(watch);
}

bool socket_watch_found(const struct socket_watch *watch)
{
	return watch->found;
}

/* Compares only the end, to skip "unix:" and the /var that libpulse may put before /run. */
bool socket_watch_covers(const struct socket_watch *watch, const char *address)
{
	for (size_t i = 0; i < watch->count; i++) {
		const char *socket = watch->folders[i].socket;

		if (strlen(address) >= strlen(socket) &&
		    strcmp(address + strlen(address) - strlen(socket), socket) == 0)
			return true;
	}
	return false;
}
