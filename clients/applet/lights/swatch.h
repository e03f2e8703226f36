/* A patch of colour. Its CSS class "swatch" gives it its size and shape. */
#pragma once

#include <gtk/gtk.h>

/* `colors` is a list as in INI. Several make a gradient. */
GtkWidget *swatch_new(const char *colors);
