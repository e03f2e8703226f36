#include "daemon/output/kernel/hotplug.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>

#include "lib/util/clock.h"
#include "lib/util/memory.h"
#include "lib/util/netlink.h"
#include "lib/util/text.h"

struct hotplug hotplug_open(void)
{
	return (struct hotplug){ netlink_listen(NETLINK_KOBJECT_UEVENT, KERNEL_UEVENTS),
		                 inotify_init1(IN_CLOEXEC | IN_NONBLOCK) };
}

void hotplug_close(struct hotplug *hotplug)
{
	closep(&hotplug->uevents);
	closep(&hotplug->inotify);
}

bool hotplug_watch(const struct hotplug *hotplug, const char *folder)
{
	CLEANUP(free) char *parent = xstrndup(folder, (size_t)(strrchr(folder, '/') - folder) + 1);
	bool is_watched =
		inotify_add_watch(hotplug->inotify, parent, IN_CREATE | IN_DELETE | IN_MOVE) >= 0;

	return text_after(folder, "/sys/") ? hotplug->uevents >= 0 : is_watched;
}

/* Every write of a trigger causes a "change", ours included, so those are no news. */
static bool is_led_uevent(const char *message, size_t size)
{
	static const char leds[] = "SUBSYSTEM=leds", change[] = "ACTION=change";

	return memmem(message, size, leds, sizeof(leds)) &&
	       !memmem(message, size, change, sizeof(change));
}

/* Empties a descriptor. Returns whether a message passed the optional filter, or was lost. */
static bool drain(int fd, bool (*filter)(const char *message, size_t size))
{
	char message[8192];
	bool found = false;
	ssize_t size;

	while ((size = read(fd, message, sizeof(message))) > 0)
		found |= !filter || filter(message, (size_t)size);
	return found || (size < 0 && errno == ENOBUFS);
}

bool hotplug_wait(const struct hotplug *hotplug, int wake_fd, usec_t deadline)
{
	struct pollfd fds[] = { { .fd = wake_fd, .events = POLLIN },
		                { .fd = hotplug->uevents, .events = POLLIN },
		                { .fd = hotplug->inotify, .events = POLLIN } };
	usec_t left = deadline - clock_now();
	struct timespec timeout = clock_to_timespec(MAX(left, 0));
	bool changed = false;
	eventfd_t count;

	if (ppoll(fds, ARRAY_SIZE(fds), deadline == USEC_NEVER ? NULL : &timeout, NULL) <= 0)
		return false;
	if (fds[0].revents)
		(void)eventfd_read(wake_fd, &count);
	if (fds[1].revents)
		changed |= drain(hotplug->uevents, is_led_uevent);
	if (fds[2].revents)
		changed |= drain(hotplug->inotify, NULL);
	return changed;
}
