/* The two questions asked about a client: who it is, and what polkit thinks of it. */
#pragma once

#include "daemon/service/access.h"

#define ACCESS_NO_GROUP ((gid_t)-1)

MUST_USE int access_ask_identity(sd_bus *bus, const char *name, sd_bus_message_handler_t answered,
                                 void *userdata, sd_bus_slot **ret);
MUST_USE int access_read_identity(sd_bus_message *reply, gid_t admin_group, struct caller *ret);

MUST_USE int access_ask_polkit(sd_bus *bus, const char *name, sd_bus_message_handler_t answered,
                               void *userdata, sd_bus_slot **ret);

/* 1 for yes, 0 for no, or a negative errno if polkit is missing or gave no answer. */
MUST_USE int access_read_polkit(sd_bus_message *reply);
