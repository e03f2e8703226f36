/*
 * Calls a method of the Manager again and again while a widget can be seen: at the frame rate
 * while the answer keeps changing, and seldom while it does not.
 */
#pragma once

#include <gtk/gtk.h>

#include "clients/applet/remote/remote.h"

struct poller;

/* Gets each result that differs from the one before. */
typedef void (*poller_callback)(void *data, GVariant *result);

/* The method has one result. `arguments` may be NULL. */
struct poller *poller_new(Remote *remote, GtkWidget *widget, const char *method,
                          GVariant *arguments, poller_callback callback, void *data);
void poller_free(struct poller *poller);
