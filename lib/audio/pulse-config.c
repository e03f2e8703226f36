/*
 * Between two reads, pa_simple may hold on to a block of the server's shared memory. If the server
 * goes just then, libpulse's thread waits for that block while it holds the lock that the next read
 * needs, and both threads hang for ever. Sound that comes through the socket has no such block.
 *
 * The only switch is in client.conf, so libpulse is given one that includes the user's.
 */
#include "lib/audio/pulse-config.h"

#include <glob.h>
#include <sys/mman.h>

#include "lib/util/log.h"
#include "lib/util/memory.h"

#define VARIABLE "PULSE_CLIENTCONFIG"

/* The file that libpulse would take: the first of these that exists. */
static char *find_usual_file(void)
{
	static const struct {
		const char *variable, *rest;
	} places[] = {
		{ VARIABLE, "" },
		{ "PULSE_CONFIG_PATH", "/client.conf" },
		{ "HOME", "/.pulse/client.conf" },
		{ "HOME", "/.config/pulse/client.conf" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		const char *start = getenv(places[i].variable);
		CLEANUP(free) char *path = start ? xasprintf("%s%s", start, places[i].rest) : NULL;

		if (path && access(path, R_OK) == 0)
			return TAKE(path);
	}
	return xstrdup("/etc/pulse/client.conf");
}

/* libpulse would look for a relative path beside the file that includes it. */
static void include(int fd, const char *path)
{
	(void)dprintf(fd, ".include %s%s\n", path[0] == '/' ? "" : "/proc/self/cwd/", path);
}

/* An included file's drop-ins are not read unless they are named too. */
static void include_with_drop_ins(int fd, const char *path)
{
	CLEANUP(free) char *pattern = xasprintf("%s.d/*.conf", path);
	CLEAR_WITH(globfree) glob_t drop_ins = { 0 };

	include(fd, path);
	(void)glob(pattern, 0, NULL, &drop_ins);
	for (size_t i = 0; i < drop_ins.gl_pathc; i++)
		include(fd, drop_ins.gl_pathv[i]);
}

void pulse_config_forbid_shared_memory(void)
{
	CLEANUP(close) int fd = memfd_create("client.conf", MFD_CLOEXEC);
	CLEANUP(free) char *usual = find_usual_file();
	CLEANUP(free) char *ours = xasprintf("/proc/self/fd/%d", fd);

	include_with_drop_ins(fd, usual);
	if (dprintf(fd, "enable-shm = no\n") < 0 || access(ours, R_OK) < 0 ||
	    setenv(VARIABLE, ours, true) < 0) {
		log_warning("cannot keep libpulse out of shared memory: %m; "
		            "put 'enable-shm = no' in %s",
		            usual);
		return;
	}
	/* libpulse reads it for every connection. */
	(void)TAKE_FD(fd);
}
