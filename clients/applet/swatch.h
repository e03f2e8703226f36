/* A disc of colour. */
#pragma once

#include <gtk/gtk.h>

/* `colors` is a list as in INI, keyframes included; several make a pie. */
GtkWidget *swatch_new(const char *colors, int size);
