/* A caption and the controls for one value, which comes and goes as text. */
#pragma once

#include "clients/applet/window/tiles.h"

typedef void (*field_callback)(void *data, const char *name, const char *value,
                               enum change_kind kind);

/* `info` is as in the field key-info of an effect, and need not outlive the call. */
GtkWidget *field_new(const struct record *info, const char *caption, field_callback callback,
                     void *data);
const char *field_name(GtkWidget *field);

/* Leaves alone what the user is typing, unless the value has changed. */
void field_show(GtkWidget *root, const char *value);
