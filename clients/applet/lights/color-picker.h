/* Ways to colours: presets, a hue slider, palettes, and any text that the daemon takes. */
#pragma once

#include "clients/applet/window/field.h"

/* The callback gets the key "color" or "colors". */
GtkWidget *color_picker_new(field_callback callback, void *data);
void color_picker_set_palettes(GtkWidget *root, GArray *palettes);

/* The value of either key, or NULL. */
void color_picker_show(GtkWidget *root, const char *colors);
