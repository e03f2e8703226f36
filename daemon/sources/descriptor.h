/* Descriptors that belong to their source on the event loop. */
#pragma once

#include <systemd/sd-event.h>

#include "lib/util/macros.h"

/* Takes `fd` over, even on failure. A negative `fd` gives -errno, so a call may stand for it. */
MUST_USE int descriptor_watch(sd_event *event, int fd, uint32_t events,
                              sd_event_io_handler_t handler, void *userdata, sd_event_source **ret);

/* Listens to the kernel's broadcasts of a netlink protocol. */
MUST_USE int descriptor_watch_netlink(sd_event *event, int protocol, uint32_t groups,
                                      sd_event_io_handler_t handler, void *userdata,
                                      sd_event_source **ret);
