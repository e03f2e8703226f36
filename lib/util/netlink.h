/* The kernel's broadcasts. */
#pragma once

#include <linux/netlink.h>
#include <sys/socket.h>

#include "lib/util/memory.h"

/* The group of NETLINK_KOBJECT_UEVENT that the kernel sends to. udev repeats them on another. */
#define KERNEL_UEVENTS 1

/* Returns as socket() does, and so suits descriptor_watch(). The socket never blocks. */
static inline int netlink_listen(int protocol, uint32_t groups)
{
	const struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = groups };
	CLEANUP(close)
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, protocol);

	if (fd < 0 || bind(fd, (const struct sockaddr *)&address, sizeof(address)) < 0)
		return -1;
	return TAKE_FD(fd);
}
