#include "daemon/sources/descriptor.h"

#include <errno.h>
#include <linux/netlink.h>
#include <stdbool.h>
#include <sys/socket.h>

#include "lib/util/memory.h"

int descriptor_watch(sd_event *event, int fd, uint32_t events, sd_event_io_handler_t handler,
                     void *userdata, sd_event_source **ret)
{
	if (fd < 0)
		return -errno;

	int r = sd_event_add_io(event, ret, fd, events, handler, userdata);

	if (r < 0) {
		(void)close(fd);
		return r;
	}
	return sd_event_source_set_io_fd_own(*ret, true);
}

int descriptor_watch_netlink(sd_event *event, int protocol, uint32_t groups,
                             sd_event_io_handler_t handler, void *userdata, sd_event_source **ret)
{
	const struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = groups };
	CLEANUP(close)
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, protocol);

	if (fd < 0 || bind(fd, (const struct sockaddr *)&address, sizeof(address)) < 0)
		return -errno;
	return descriptor_watch(event, TAKE_FD(fd), EPOLLIN, handler, userdata, ret);
}
