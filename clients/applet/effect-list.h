/* The effects with their descriptions. A click, Enter or Space chooses one. */
#pragma once

#include "clients/applet/records.h"
#include "clients/applet/widgets.h"

/* Gets an index into the records that the list was filled with. */
typedef void (*effect_callback)(void *data, size_t index);

GtkWidget *effect_list_new(effect_callback callback, void *data);
void effect_list_fill(GtkWidget *list, const GArray *effects, const GArray *palettes);

/* Marks one effect and scrolls to it. With -1, none is marked. */
void effect_list_mark(GtkWidget *list, int index);
