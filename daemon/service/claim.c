/*
 * The claim is an abstract Unix socket, named after the bus's address. Unlike a lock file it needs
 * no folder, so it works before any file system is writable, and it ends with the process.
 */
#include "daemon/service/claim.h"

#include <errno.h>
#include <inttypes.h>
#include <pwd.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "daemon/service/connection.h"
#include "lib/util/descriptor.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"
#include "lib/util/text.h"

#define SERVICE_USER "isled"
#define SOCKET_TYPE (SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK)

/* An address may be longer than a socket's name, so it is hashed, by 64-bit FNV-1a. */
static struct sockaddr_un socket_name(bool session)
{
	CLEANUP(free) char *address = connection_address(session);
	const char *end = strstr(address, ",guid=") ?: address + strlen(address);
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	uint64_t hash = UINT64_C(0xcbf29ce484222325);

	for (const char *byte = address; byte < end; byte++)
		hash = (hash ^ (unsigned char)*byte) * UINT64_C(0x100000001b3);
	text_format(name.sun_path + 1, sizeof(name.sun_path) - 1, "isledd-%016" PRIx64, hash);
	return name;
}

/* Anyone may bind an abstract name, so only a user who could be running the daemon counts. */
static bool is_held_by_daemon(const struct sockaddr_un *name, pid_t *pid)
{
	CLEANUP(close) int fd = socket(AF_UNIX, SOCKET_TYPE, 0);
	struct ucred holder;
	socklen_t size = sizeof(holder);

	if (fd < 0 || connect(fd, (const struct sockaddr *)name, sizeof(*name)) < 0 ||
	    getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &holder, &size) < 0)
		return false;
	*pid = holder.pid;
	if (holder.uid == 0 || holder.uid == geteuid())
		return true;

	const struct passwd *user = getpwnam(SERVICE_USER);

	return user && holder.uid == user->pw_uid;
}

/* A visitor only wants our credentials, and must not stay in the queue. */
static int on_visitor(sd_event_source *source UNUSED, int fd, uint32_t events UNUSED,
                      void *userdata UNUSED)
{
	CLEANUP(close) int visitor = accept4(fd, NULL, NULL, SOCK_CLOEXEC);

	return visitor < 0 && errno != EAGAIN ? -errno : 0;
}

static int hold(sd_event *event, const struct sockaddr_un *name, sd_event_source **ret)
{
	CLEANUP(close) int fd = socket(AF_UNIX, SOCKET_TYPE, 0);

	if (fd < 0 || bind(fd, (const struct sockaddr *)name, sizeof(*name)) < 0 ||
	    listen(fd, SOMAXCONN) < 0)
		return -errno;

	int r = descriptor_watch(event, TAKE_FD(fd), EPOLLIN, on_visitor, NULL, ret);

	if (r >= 0)
		(void)sd_event_source_set_priority(*ret, SD_EVENT_PRIORITY_IDLE);
	return r;
}

int claim_take(sd_event *event, bool session, sd_event_source **ret)
{
	struct sockaddr_un name = socket_name(session);
	int r = hold(event, &name, ret);
	pid_t pid;

	if (r == -EADDRINUSE && is_held_by_daemon(&name, &pid)) {
		log_error("another isledd is running, as process %jd", (intmax_t)pid);
		return -EEXIST;
	}
	if (r < 0)
		log_warning("cannot claim the socket @%s, which keeps a second daemon out: %s",
		            name.sun_path + 1, strerror(-r));
	return 0;
}
