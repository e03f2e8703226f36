/* An effect as it would look on a small matrix, drawn by the same code as in the daemon. */
#pragma once

#include <gtk/gtk.h>

#include "clients/applet/lights/library.h"

/* The library must live for as long as the thumbnail moves. */
GtkWidget *thumbnail_new(const struct library *library, const char *effect);

/* Moves on. Until the first call it shows a moment at which the effect is bright. */
void thumbnail_advance(GtkWidget *area, usec_t time);
