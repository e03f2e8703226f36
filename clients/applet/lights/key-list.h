/* A field for each key of an effect but its colours. The rarer ones are folded away. */
#pragma once

#include "clients/applet/lights/base.h"
#include "clients/applet/window/field.h"

GtkWidget *key_list_new(Remote *remote, field_callback callback, void *data);

/* `effect` is the record of the base's effect, or NULL. */
void key_list_show(GtkWidget *root, const struct record *effect, const struct base *base);
