/* The applet's style sheet, and the desktop's preference for a dark or a light window. */
#pragma once

#include <gio/gio.h>

/* Lasts until the program ends. The session bus may be NULL. */
void theme_start(GDBusConnection *session);
