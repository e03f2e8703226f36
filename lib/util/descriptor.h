/* Descriptors that belong to their source on the event loop. */
#pragma once

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <systemd/sd-event.h>
#include <unistd.h>

#include "lib/util/macros.h"

/* Takes `fd` over, even on failure. A negative `fd` gives -errno, so a call may stand for it. */
MUST_USE static inline int descriptor_watch(sd_event *event, int fd, uint32_t events,
                                            sd_event_io_handler_t handler, void *userdata,
                                            sd_event_source **ret)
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

/* Tells of each mount and unmount. Without /proc it never does, and `*ret` is left alone. */
static inline void descriptor_watch_mounts(sd_event *event, sd_event_io_handler_t handler,
                                           void *userdata, sd_event_source **ret)
{
	UNUSED int r = descriptor_watch(event, open("/proc/self/mountinfo", O_RDONLY | O_CLOEXEC),
	                                EPOLLPRI, handler, userdata, ret);
}
