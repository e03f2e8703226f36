/* Starting at login: an entry in the user's autostart folder, named after the application's ID. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

/* False also if the desktop's own settings have disabled the entry. */
bool autostart_is_on(const char *id);
bool autostart_set(const char *id, const char *command, bool on, GError **error);
