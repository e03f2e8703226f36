/*
 * The daemon as the applet sees it: proxies that come and go with it, and a queue of changes.
 *
 * Signals:
 *   changed                 anything may be different, the daemon's presence included
 *   refresh                 the same, but held back while nobody looks or our changes are under way
 *   answered(const char *)  a change was refused with that message, or accepted if it is NULL
 */
#pragma once

#include <stdbool.h>

#include "clients/applet/isled-proxies.h"

G_DECLARE_FINAL_TYPE(Remote, remote, APPLET, REMOTE, GObject)

Remote *remote_new(GBusType bus);

/* NULL while there is no daemon to talk to. */
IsledManager *remote_manager(Remote *remote);

/* The IsledControllers by name, in a new array. */
GPtrArray *remote_controllers(Remote *remote);

struct trouble {
	const char *headline; /* NULL if there is none, or it is too early to tell */
	char *advice;
};

const struct trouble *remote_trouble(Remote *remote);

void remote_set_watched(Remote *remote, bool watched);
bool remote_is_watched(Remote *remote);

/* What these will be once our changes have arrived. */
bool remote_power(Remote *remote);
unsigned remote_brightness(Remote *remote);

/* These return at once. A change that still waits is replaced by a newer one of its kind. */
void remote_set_power(Remote *remote, bool on);
void remote_set_brightness(Remote *remote, unsigned percent);
void remote_set_effect(Remote *remote, const char *target, const char *effect, GVariant *keys);
void remote_stop_layer(Remote *remote, const char *layer);
