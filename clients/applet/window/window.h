/* The applet's one window: the panels, or a page that says why there are no LEDs to show. */
#pragma once

#include "clients/applet/window/widgets.h"

GtkWindow *window_new(GtkApplication *application, Remote *remote, GAction *sleep_timer);

/* Says in a bar why nothing changed. NULL takes the bar away. */
void window_show_refusal(GtkWindow *root, const char *refusal);
