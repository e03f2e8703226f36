/* Three ways to a colour: presets, a hue slider, and any text that the daemon takes for one. */
#pragma once

#include "clients/applet/widgets.h"

/* Gets NULL when the user asks for the effect's own colours. */
typedef void (*color_callback)(void *data, const char *color);

GtkWidget *color_picker_new(color_callback callback, void *data);

/* `color` is NULL if there is not just one. `own` tells that the effect has its own colours. */
void color_picker_show(GtkWidget *root, const char *color, bool own);
