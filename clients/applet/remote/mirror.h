/*
 * A copy of the daemon's properties, which comes and goes with the daemon.
 *
 * While somebody watches, it follows them all. Otherwise it follows only what the tray shows:
 * Power, Brightness, Scenes and Effects. The bus then delivers nothing else, so nothing else wakes
 * the applet.
 */
#pragma once

#include <gio/gio.h>

#include "clients/applet/remote/records.h"

struct mirror;

struct trouble {
	const char *headline; /* NULL if there is none, or it is too early to tell */
	char *advice;
};

/* Calls changed(data) when anything may be different, the daemon's presence included. */
struct mirror *mirror_new(GBusType bus, void (*changed)(void *data), void *data);
void mirror_free(struct mirror *mirror);

void mirror_set_watched(struct mirror *mirror, bool watched);
bool mirror_is_watched(const struct mirror *mirror);

bool mirror_has_daemon(const struct mirror *mirror);
const struct trouble *mirror_trouble(const struct mirror *mirror);

/* The daemon announces its lists a little after it answers a call. This reads them at once. */
void mirror_catch_up(struct mirror *mirror);
bool mirror_is_catching_up(const struct mirror *mirror);

/* A property of the Manager, or NULL. */
GVariant *mirror_value(const struct mirror *mirror, const char *property);

/*
 * The records of a list of the Manager; or for "Chips" the Controllers by name, with their
 * properties as fields. It is the same array for as long as the list is the same, and never NULL.
 */
GArray *mirror_list(const struct mirror *mirror, const char *property);

/* Calls a method of the Manager. There must be a daemon. mirror_finish() gives the results. */
void mirror_call(struct mirror *mirror, const char *method, GVariant *arguments,
                 GCancellable *cancellable, GAsyncReadyCallback callback, void *data);

/* Returns false if the call was cancelled, so that its data may be gone. */
bool mirror_finish(GObject *source, GAsyncResult *result, GVariant **reply, GError **error);
