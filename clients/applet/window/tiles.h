/* Choices in rows that wrap. The arrow keys move among them; a click, Enter or Space takes one. */
#pragma once

#include "clients/applet/window/widgets.h"

typedef void (*text_callback)(void *data, const char *text);

/* `style` is a CSS class. The callback gets the value of the tile. */
GtkWidget *tiles_new(const char *style, unsigned least_columns, unsigned most_columns,
                     text_callback callback, void *data);
void tiles_clear(GtkWidget *tiles);

/* `name` is for screen readers. Returns the tile. */
GtkWidget *tiles_add(GtkWidget *tiles, const char *value, const char *name, GtkWidget *content);

/* Marks the tile of that value, and no other. Returns it, or NULL if there is none. */
GtkWidget *tiles_mark(GtkWidget *tiles, const char *value);
