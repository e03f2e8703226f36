/* The effects as small previews, which move while they can be seen. */
#pragma once

#include "clients/applet/window/tiles.h"

#define STEADY_EFFECT "solid"

/* The callback gets the name of an effect. */
GtkWidget *gallery_new(Remote *remote, text_callback callback, void *data);

/* Marks one effect and scrolls to it. With NULL, none is marked. */
void gallery_mark(GtkWidget *root, const char *effect);
