/* Keeps the saved state in a folder. Trouble with the disk is only ever a warning. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/state/part.h"

struct store;

/* Restores what the folder has to its owners. `settled` is called after each write. */
MUST_USE int store_new(sd_event *event, const char *folder, struct state_owners owners,
                       void (*settled)(void *userdata), void *userdata, struct store **ret);
void store_free(struct store *store);

/* Says that the state may have changed. */
void store_touch(struct store *store);

/* Writes any change now. It is on the disk, or has failed, once the store is no longer busy. */
void store_flush(struct store *store);
bool store_is_busy(const struct store *store);
