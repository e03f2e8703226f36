/* The applet's one window: the panels, or in their place what keeps them from the daemon. */
#pragma once

#include "clients/applet/widgets.h"

GtkWindow *window_new(GtkApplication *application, Remote *remote);
