/* The applet's one window: the panels, or a page that says why there are no LEDs to show. */
#pragma once

#include "clients/applet/widgets.h"

GtkWindow *window_new(GtkApplication *application, Remote *remote);
